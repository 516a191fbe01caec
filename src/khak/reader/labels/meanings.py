"""What a label in a laboratory's own words may mean on one kind of sheet."""

import re
from collections.abc import Iterator, Sequence
from functools import cache
from typing import Any, NamedTuple

from khak.core.method import Method, SheetType
from khak.core.normalise import label_key, normal_unit, plain_text
from khak.core.readings import Field
from khak.core.results import Output, output_tables_of, outputs_of
from khak.core.text import Text
from khak.core.units import convertible
from khak.language.catalogue import gettext
from khak.reader.labels.known import (
    SIEVE_NUMBERS,
    TEST,
    Label,
    Labels,
    fits_unit,
    split_unit,
    unit_for,
)
from khak.reader.labels.names import LONGEST, Names, sheet_type_named
from khak.reader.labels.patterns import Pattern, found_in, patterns_of
from khak.reader.labels.vocabulary import (
    Term,
    cached_by_language,
    in_language,
    notions_in,
    quantities,
    terms_in,
)
from khak.reader.labels.vocabulary.cut_short import CUT, completed
from khak.reader.labels.wording import Wording, unit_notions, wordings
from khak.reader.values.convert import word_for

# What a form may hold besides readings. None of these is checked against anything.
ROW_NUMBER = Field("text", Text("row number"), Text(""))
FACT = Field("text", Text("fact"), Text(""))
WORKED = Field("number", Text("worked value"), Text(""))
AFTER_TEST = Field("number", Text("tin after the test"), Text(""))
LEAST_COUNT = "least count"
WEIGHINGS = ("first", "second", "third", "fourth", "final")  # of one dry mass, in order

EXACT = -1.0  # the cost of khak's own label
_LIKENESS = 0.7  # of a known label, below which naming it would only mislead
_FEWEST_LETTERS = 3  # of a label that is cut short
_NEARLY_EXACT = -0.25
_NUMBERED = 0.0625  # "project no." may be a wording of another label
_NO_READING = 0.25  # of two meanings that are as literal, the reading comes first
_NONE: frozenset[str] = frozenset()


class Meaning(NamedTuple):
    """A quantity that a label may name."""

    field: Field
    unit: str | None
    cost: float  # the lower, the more literally the label names it
    strange: tuple[str, ...] = ()  # words that had to be overlooked
    worked: bool = False  # it is not a reading, but what the form's author worked out

    def is_loose(self, text: str) -> bool:
        """Whether it overlooks more of a label than a remark in brackets."""
        outside = {term.text for term in terms_in(re.sub(r"\([^()]*\)", " ", plain_text(text)))}
        remarks = self.field.kind == "number" and not self.worked
        return bool(self.strange) and not (remarks and outside.isdisjoint(self.strange))


class TypedLabels(Labels):
    """The labels of a kind of sheet in any words, with the other quantities that forms have."""

    def __init__(self, sheet_type: SheetType[Any]):
        super().__init__(sheet_type)
        catalogued = sheet_type_named(sheet_type.name) is sheet_type  # a calculation is not
        self.is_test = catalogued and isinstance(sheet_type, Method)
        self.readings = dict(self.fields)
        self.outputs = {str(out.label): out for out in _outputs(sheet_type)}
        self._wordings: dict[str, list[str]] = {}
        for tests, labels in quantities()["labels"].items():
            if tests == "any" or sheet_type.name in tests.split(", "):
                for label, text in labels.items():
                    self._wordings.setdefault(label, []).append(text)
        for label in self._wordings.keys() & quantities()["reweighed"]:
            self._wordings[label].append(f"+ {' '.join(WEIGHINGS)}")
        self.others = {str(f.label): f for f in self._others() if f.label not in self.fields}
        self.fields |= self.others
        self.inner |= self.others.keys() - {FACT.label}
        self._patterns: dict[bool, list[tuple[Field, Pattern]]] = {}
        self._known = cached_by_language(self._meanings)
        self.read = cached_by_language(self._read)

    def _others(self) -> Iterator[Field]:
        if not self.is_test:
            return
        yield from (ROW_NUMBER, FACT, WORKED, AFTER_TEST)
        for output in self.outputs.values():
            yield Field("number", output.label, Text(""), output.unit)
        for label, _ordinal, field in self._repeats():
            yield Field("number", Text(label), Text(""), field.unit)
        for label, unit in quantities()["others"].items():
            if label in self._wordings:
                yield Field("number", Text(label), Text(""), unit)

    def _repeats(self) -> Iterator[tuple[str, str, Field]]:
        """For "first diameter": that label, the notions that say "first", and the diameter."""
        for label in quantities()["repeated"] if self.is_test else ():
            for name, notions in quantities()["ordinals"].items() if label in self.readings else ():
                yield f"{name} {label}", notions, self.readings[label]

    def _read(self, cell: str) -> Label | None:
        """With a unit, even words that only partly fit are a label, and not a value or a title."""
        best = next(iter(self.meanings(cell)), None)
        if best is None or (best.strange and not best.unit):
            return None
        if best.field is FACT and best.cost > 0 and len(cell.split()) > 3:
            return None
        return Label(best.field, best.unit)

    def heading(self, cell: str, label: Label | None) -> tuple[str, str | None]:
        """The words stay as they are typed until the sheet's labels are assigned together."""
        return cell, label.unit if label else None

    def surely(self, cell: str) -> Meaning | None:
        """The likeliest meaning, if it takes account of every word."""
        return next((meaning for meaning in self.meanings(cell) if not meaning.strange), None)

    def likenesses(self, text: str, implied: frozenset[str] = _NONE) -> dict[Field, float]:
        """The numbers that a label names in part, each with the share of a wording that it has."""
        terms = wordings(text)[0].terms
        notions = {notion for term in terms for notion in term.notions}
        found: dict[Field, float] = {}
        for field, pattern in self._all_patterns(text.isascii()):
            is_near = field.kind == "number" and not all(map(notions.isdisjoint, pattern.needed))
            if is_near and (share := pattern.likeness(terms, implied)) > found.get(field, 0.0):
                found[field] = share
        return found

    def cut_short(
        self, text: str, context: frozenset[str], implied: frozenset[str]
    ) -> dict[Field, float]:
        """The numbers that a label names if its cut words are filled out, each with its cost."""
        wording = wordings(text)[0]
        terms = completed(wording.words)
        cut = [len(term.text) for term in terms if term.role == CUT]
        if sum(len(term.text) for term in terms) < _FEWEST_LETTERS:
            return {}
        implied = unit_notions(wording.unit) if wording.unit else implied
        found: dict[Field, float] = {}
        for field, pattern in self._all_patterns(text.isascii()):
            fit = pattern.fit(terms, implied, context) if field.kind == "number" else None
            if fit and not fit.strange and pattern.needs_one_of(t for t in terms if t.role == CUT):
                cost = max(fit.cost, 0) + sum(1 / letters for letters in cut)
                found[field] = min(cost, found.get(field, cost))
        return found

    def hint(self, text: str) -> Text | None:
        """The reading that an unknown label may be, of those that its unit suits."""
        if readings := [meaning for meaning in self.meanings(text) if not meaning.worked]:
            return readings[0].field.label
        words, unit = split_unit(text)
        unit = unit if unit and unit_notions(unit) else None
        suited = (f for f in self.readings.values() if fits_unit(f, unit and normal_unit(unit)))
        return Names((field.label, ()) for field in suited).near(words, _LIKENESS)

    def meanings(
        self, text: str, context: frozenset[str] = _NONE, implied: frozenset[str] = _NONE
    ) -> tuple[Meaning, ...]:
        """The likeliest first. `implied` are the notions of a unit that stands elsewhere."""
        return self._known((text, context, implied))

    def _meanings(self, key: tuple[str, frozenset[str], frozenset[str]]) -> tuple[Meaning, ...]:
        text, context, implied = key
        if len(text) > LONGEST:
            return ()
        named = super()._read(text)
        if named and named.field is TEST:
            return (Meaning(TEST, None, EXACT),)
        found: list[Meaning] = []
        for wording in wordings(text):
            found += self._fitting(wording, text.isascii(), context, implied)
            found += self._nearly_own(wording)
            if any(not meaning.strange for meaning in found):
                break
        sure = [meaning for meaning in found if not meaning.strange]
        mistyped = named and re.fullmatch("[a-z]{2,3}", named.unit or "")  # "kq" is no symbol
        if mistyped and any(term.role == "symbol" for term in terms_in(mistyped[0])):
            sure = [meaning for meaning in sure if meaning.unit or not meaning.field.unit]
        if named and (fits_unit(*named) or (not sure and _may_be_a_unit(*named))):
            sure.append(Meaning(named.field, named.unit, EXACT))
        found = sure or self._in_wrong_unit(text, context) or found
        found = self._results_last(found)
        best: dict[Field, Meaning] = {}
        for meaning in sorted(found, key=lambda meaning: meaning.cost):
            best.setdefault(meaning.field, meaning)
        return tuple(best.values())

    def _nearly_own(self, wording: Wording) -> Iterator[Meaning]:
        """khak's own label with its unit unbracketed, and perhaps "mass", "no." or its symbol."""
        key = label_key(wording.words)
        ends = [label_key(t.text) for t in wording.terms[:1] + wording.terms[-1:]]
        stems = [key, key.removeprefix(ends[0]), key.removesuffix(ends[1])] if ends else []
        stems.append(label_key(wording.words.rpartition(" ")[0]))
        for stem in dict.fromkeys(stems):
            name = self._by_key(stem)
            if not name or (field := self.fields[name]) is TEST:
                continue
            added = key.replace(stem, "", 1)
            kind = "mass" if field.unit == "g" else "number" if field.kind == "text" else None
            unit = _unit(field, wording.unit, wording.terms)
            allowed = added in ("", label_key(field.symbol)) or {kind} == notions_in(added)
            if allowed and suits(field, unit):
                yield Meaning(
                    field, unit, _NUMBERED if added and kind == "number" else _NEARLY_EXACT
                )

    def _results_last(self, found: Sequence[Meaning]) -> list[Meaning]:
        """Though khak has a result "pore pressure at failure", it is first of all a reading."""
        costs = [m.cost for m in found if not m.worked and m.field.kind in ("number", "sieve")]
        least = min(costs) + 1 + _NO_READING if costs else -10
        return [
            m._replace(cost=max(m.cost, least)) if m.worked and m.field.label in self.outputs else m
            for m in found
        ]

    def _fitting(
        self, wording: Wording, ascii: bool, context: frozenset[str], implied: frozenset[str]
    ) -> Iterator[Meaning]:
        terms = [term for term in wording.terms if term.notions[0] != "average"]
        implied = unit_notions(wording.unit) if wording.unit else implied
        notions = {notion for term in terms for notion in term.notions} | implied | context
        for field, pattern in self._all_patterns(ascii):
            if pattern.needed[0].isdisjoint(notions):
                continue
            if fit := pattern.fit(terms, implied, context):
                unit = _unit(field, wording.unit, terms)
                unread_unit = any(len(word) > 1 and unit_notions(word) for word in fit.strange)
                if suits(field, unit) and _may_name(field, wording) and (unit or not unread_unit):
                    cost = fit.cost + len(wording.terms) - len(terms) + 3 * len(fit.strange)
                    cost += _NO_READING * (field.label in self.others)
                    yield Meaning(field, unit, cost, fit.strange, field.label in self.others)

    def _in_wrong_unit(self, text: str, context: frozenset[str]) -> list[Meaning]:
        """A reading whose unit is unknown or of another kind, which the binder then refuses."""
        words, unit = wordings(text)[0].words, wordings(text)[0].unit
        if not unit or not wordings(text)[0].sure:
            text, bracket, inside = plain_text(text).rstrip(" :").rpartition("(")
            unit = inside.removesuffix(")").strip()
            lone = " " not in unit and any(t.role == "unknown" for t in terms_in(unit))
            if not bracket or not inside.endswith(")") or not (lone or unit[:1].isdigit()):
                return []
            words = text
        found = self._fitting(Wording(words, None), text.isascii(), context, _NONE)
        sure = (
            m for m in found if not m.strange and not m.worked and _may_be_a_unit(m.field, unit)
        )
        return [meaning._replace(unit=unit) for meaning in sure if meaning.cost < 2]

    def _all_patterns(self, ascii: bool) -> list[tuple[Field, Pattern]]:
        """khak's Persian labels are left out until a label may need them."""
        if ascii not in self._patterns:
            self._patterns[ascii] = [
                (field, pattern)
                for label, field in self.fields.items()
                if field is not TEST
                for pattern in patterns_of(
                    self._wordings.get(label, ()), self._own_terms(field, ascii), _kinds(field)
                )
                if pattern.needed
            ]
            own = list(self._patterns[ascii])
            self._patterns[ascii] += [
                (self.fields[label], pattern.with_one_of(notions))
                for label, notions, repeated in self._repeats()
                for field, pattern in own
                if field is repeated
            ]
        return self._patterns[ascii]

    def _own_terms(self, field: Field, ascii: bool) -> list[Sequence[Term]]:
        """A value placed by hand, as "failure strain", is meant only where it is named exactly."""
        if field.override or not (field.label in self.readings or field.label in self.outputs):
            return []
        texts = [str(field.label)]
        if not ascii and field.label not in self._wordings:
            texts.append(plain_text(gettext(field.label, "fa").replace("\u200c", " ")))
        with in_language("en"):
            return [terms_in(text) for text in texts]

    def choice(self, text: str, field: Field) -> str | None:
        """The one choice that a cell names, among any other words: "Soaked 96 hours"."""
        if word := word_for(text, field):
            return word
        text = plain_text(text.replace("\u200c", " "))
        if listed := quantities()["choices"].get(field.label):
            found = [choice for choice, wording in listed.items() if found_in(text, wording)]
        else:
            keys = {label_key(term.text) for term in terms_in(text)}
            found = [choice for choice in field.choices if label_key(choice) in keys]
        return found[0] if len(found) == 1 else None


@cache
def typed_labels_of(sheet_type: SheetType[Any]) -> TypedLabels:
    return TypedLabels(sheet_type)


def _outputs(sheet_type: SheetType[Any]) -> Iterator[Output]:
    if isinstance(sheet_type, Method):
        tables = (table.record for table in output_tables_of(sheet_type.result).values())
        for record in (sheet_type.result, *tables):
            yield from outputs_of(record).values()


def _kinds(field: Field) -> set[str]:
    """The notions that any label of this field may have, as "mass" for one in grams."""
    if field.kind != "number":
        return {"number"} if field.kind == "sieve" else set()
    kinds = set(unit_notions(field.unit) - {"unit", "load"}) if field.unit else {"number"}
    return (
        kinds if "mass" in kinds else kinds | {"soil"} | ({"mass"} if "density" in kinds else set())
    )


def _unit(field: Field, unit: str | None, terms: Sequence[Term]) -> str | None:
    if field.kind == "sieve" and not unit and any("number" in term.notions for term in terms):
        return SIEVE_NUMBERS
    if field.label == LEAST_COUNT and unit and convertible(unit, "mm/div"):
        return unit.rpartition("/")[0]
    if unit == "deg" and field.unit == "mm" and any("dial" in term.notions for term in terms):
        return "div"  # Persian has one word for both
    return unit_for(field, unit)


def _may_be_a_unit(field: Field, text: str | None) -> bool:
    """Whether what stands in brackets after a label is meant as its unit, and not as a remark."""
    if field.kind != "number" or unit_notions(text or ""):
        return field.kind == "number"
    words = [term for term in terms_in(text or "") if term.text.isalpha()]
    return (
        bool(field.unit)
        and len(words) < 3
        and all(len(t.text) < 4 or t.role == "unknown" for t in words)
    )


def suits(field: Field, unit: str | None) -> bool:
    """A length may be in divisions, since the sheet may give their size."""
    divisions = field.kind == "number" and field.unit == "mm" and convertible(unit or "", "div")
    return field in (WORKED, AFTER_TEST) or divisions or fits_unit(field, unit)


def _may_name(field: Field, wording: Wording) -> bool:
    """A text such as "Specimen A" is a name, and not the label of one."""
    return field.kind not in ("text", "choice", "flag") or all(
        term.role != "number" and not (term.role == "symbol" and len(term.text) < 3)
        for term in wording.terms
    )


def tests_in(title: str, may_be_cut: bool = False) -> dict[str, int]:
    """The tests that a title may name, each with the number of notions that name it."""
    text = plain_text(title[: 2 * LONGEST].replace("\u200c", " "))
    terms = completed(text) if may_be_cut and "." in text else ()
    more = frozenset(n for term in terms if len(term.text) > _FEWEST_LETTERS for n in term.notions)
    found = {test: found_in(text, wording, more) for test, wording in quantities()["tests"].items()}
    return {test: count for test, count in found.items() if count} if notions_in(text) else {}
