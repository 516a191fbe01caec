"""A standard as a set of rules, each with its footing. `khak.standards` holds the data."""

from collections.abc import Mapping
from dataclasses import dataclass, field
from functools import cached_property
from typing import Literal, NamedTuple

from khak.core.rounding import Digits
from khak.core.text import Text

# Read in the standard; read in a manual or an agency's method; from memory; khak's own
# judgement; set by the laboratory's own `standard` sheet.
Footing = Literal["text", "secondary", "unverified", "khak", "laboratory"]
Case = float | str | None
Setting = float | bool | str | tuple[str, ...] | Digits


@dataclass(frozen=True, eq=False)
class RuleType:
    """Something that standards limit or fix. A test declares it, and each standard gives values."""

    name: str  # in the data and the JSON
    label: Text
    unit: str = ""
    needs: Text | None = None  # the reading without which it cannot be checked
    by: str = ""  # the unit of the sizes in a table of values
    conditional: bool = False  # applies only to the tests whose reduction asks for it
    scope: bool = False  # a test that breaks it is not given this standard by default
    rare: bool = False  # of a scope that few tests are in: nor is one that does not show it
    strict: bool = False  # of a scope: a test that breaks it under every default follows none
    of_job: bool = False  # stays that of the first default when its scope passes a test on
    result: str | None = None  # the name of the result that it rounds
    header: str | None = None  # the field of a sheet's header that meets it by being filled in
    # Where a standard's methods have different tables: a method's letter, and the name of the
    # rule whose place this one takes under it. It is never asked for by its own name.
    replaces: tuple[str, str] | None = None


class Terms(NamedTuple):
    """What a rule asks in one case: a range, or a value."""

    least: float | None = None
    most: float | None = None
    value: Setting | None = None


@dataclass(frozen=True, eq=False)
class Rule:
    """What one standard says of one thing."""

    type: RuleType
    cases: Mapping[Case, Terms]  # by size or by word; None is for every other case
    footing: Footing
    standard: str = ""  # the edition that it is from; empty for khak's own
    clause: str | None = None
    source: str | None = None  # where it was seen, if not in the standard
    checked: str | None = None  # the laboratory's record of having held it against its own copy

    def case_for(self, case: Case) -> Case:
        """Its own case that holds: for a size, the least that is as large, or else the largest."""
        if isinstance(case, (int, float)) and (sizes := self._sizes):
            slack = 1.02 if self.type.by == "mm" else 1 + 1e-9  # 1 in names the 25 mm sieve
            return min((size for size in sizes if case <= slack * size), default=max(sizes))
        return case if case in self.cases else None

    @cached_property
    def _sizes(self) -> list[float]:
        return [size for size in self.cases if isinstance(size, float)]


@dataclass(frozen=True, eq=False)
class Standard:
    """One edition of a standard, as it bears on one test."""

    name: str  # "BS 1377"
    edition: str  # "BS 1377-2:1990", or the name where no one edition was seen
    rules: Mapping[str, Rule] = field(default_factory=dict)
    year: int | None = None
    also: tuple[str, ...] = ()  # other names for it
    methods: tuple[str, ...] = ()  # the letters of those that the rules cover
    # What a method, a part or a clause that is named with it says of the readings.
    implies: Mapping[str, Mapping[str, str]] = field(default_factory=dict)
    withdrawn: int | None = None
    # Its rules that a laboratory has changed under its name, and not by its own copy of the text.
    set_aside: tuple[Rule, ...] = ()

    def borrows(self, rule: Rule) -> bool:
        return rule.standard not in ("", self.edition)


@dataclass(frozen=True, eq=False)
class Rulebook:
    """The standards of one test. The first is the default, where its scope allows."""

    types: Mapping[str, RuleType] = field(default_factory=dict)
    editions: tuple[Standard, ...] = ()

    @property
    def names(self) -> tuple[str, ...]:
        return tuple(dict.fromkeys(standard.name for standard in self.editions))

    def named(self, name: str) -> Standard:
        """The edition that is followed where no year is given."""
        return next(standard for standard in self.editions if standard.name == name)
