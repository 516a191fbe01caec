"""Which standard a test follows: the one on its sheet, or else the project's default."""

import re
from collections.abc import Iterable, Iterator, Sequence
from dataclasses import replace
from itertools import chain
from typing import TYPE_CHECKING, NamedTuple

from khak.core.checks import Check, note, warning
from khak.core.method import AnyMethod
from khak.core.places import Cell
from khak.core.readings import Readings, fields_of
from khak.core.results import Result
from khak.core.standard import Standard
from khak.core.text import Text, _
from khak.methods import catalogue
from khak.project.header import Header, assumption_in
from khak.standards.citations import Citation, cited, of_bodies, parts_in

if TYPE_CHECKING:  # which loads every test
    from khak.project.own_standard import OwnStandard

_BETWEEN = re.compile("[,;،؛\n]")


class Choice(NamedTuple):
    """The standards to try in turn. A test takes the first whose scope it is in."""

    citations: tuple[Citation, ...]
    assumed: bool
    known: tuple[str, ...]  # the names of all that the test could follow


class StandardChooser:
    """Chooses for the tests of one project.

    `default` is the standard on its project sheet, and `own` are its `standard` sheets.
    `usual` are the laboratory's defaults, between commas, which hold where those do not.
    """

    def __init__(
        self,
        default: str | None = None,
        own: Iterable["OwnStandard"] = (),
        usual: str | None = None,
    ):
        self._default = default or ""
        self._usual = [name for part in _BETWEEN.split(usual or "") if (name := part.strip())]
        self._own = [(sheet.by_test(), sheet.default) for sheet in own]
        self._choices: dict[tuple[AnyMethod, str | None], Choice] = {}

    def choose(self, method: AnyMethod, typed: str | None) -> Choice:
        if (method, typed) not in self._choices:
            self._choices[method, typed] = self._choose(method, typed or "")
        return self._choices[method, typed]

    def on_defaults(
        self, at: Cell | None, usual_at: Cell | None, methods: Sequence[AnyMethod]
    ) -> Iterator[Check]:
        """Warns of a default that is no standard. `methods` are those of the project's tests."""
        message = _('khak has no standard called "{name}". "khak standards" lists them.')
        for name, cell in ((self._default, at), *((name, usual_at) for name in self._usual)):
            offers = map(self._offered, chain(methods, map(catalogue.method, catalogue.TESTS)))
            if name and not any(cited(name, one) or of_bodies(name, one) for one in offers):
                yield warning("unknown_standard", message, cell, name=name)

    def _offered(self, method: AnyMethod) -> list[Standard]:
        """khak's standards, each replaced by the laboratory's of its name; then its others."""
        own = [tests[method.name] for tests, _default in self._own if method.name in tests]
        firsts = {standard.edition: standard for standard in reversed(own)}
        return list(({one.edition: one for one in method.rulebook.editions} | firsts).values())

    def _choose(self, method: AnyMethod, typed: str) -> Choice:
        offered = self._offered(method)
        own = [tests.get(method.name) for tests, default in self._own if default]
        usual = list({one.name: one for one in reversed(offered)}.values())
        usual.sort(key=offered.index)
        known = tuple(standard.name for standard in usual)
        if (marked := assumption_in(typed)) and (citation := cited(marked.assumed, offered)):
            return Choice((citation,), True, known)
        if citation := cited(typed, offered):
            return Choice((citation,), False, known)
        citations = [
            *map(Citation, of_bodies(typed, usual)),
            *_by_default(self._default, offered, usual),
            *(Citation(standard, named=True) for standard in offered if standard in own),
            *(one for name in self._usual for one in _by_default(name, offered, usual)),
            *map(Citation, usual),
        ]
        return Choice(tuple(dict.fromkeys(citations)), bool(offered), known)


def _by_default(name: str, offered: list[Standard], usual: list[Standard]) -> list[Citation]:
    return [*filter(None, [cited(name, offered)]), *map(Citation, of_bodies(name, usual))]


def _on_citation(citation: Citation, header: Header) -> Iterator[Check]:
    standard, at = citation.standard, header.cell("standard")
    if citation.year and citation.year != standard.year:
        message = (
            _("khak has no rules of the edition of {year}, and applied those of {edition}.")
            if standard.year
            else _("khak's rules for {edition} were not held against the edition of {year}.")
        )
        yield note("other_edition", message, at, year=str(citation.year), edition=standard.edition)
    elif citation.part and (own := parts_in(standard)) and citation.part not in own:
        message = _("Part {part} is not for this test. The rules are those of {edition}.")
        yield note("other_edition", message, at, part=citation.part, edition=standard.edition)
    if citation.method and citation.method not in standard.methods:
        message = _("khak has no rules of method {method} of {standard}, and applied the rest.")
        yield note("other_method", message, at, method=citation.method, standard=standard.name)


def on_standard(header: Header, choice: Choice, used: Standard) -> list[Check]:
    """What is to be said of the standard that a test was given."""
    at = header.cell("standard")
    checks = [] if choice.assumed else list(_on_citation(choice.citations[0], header))
    if choice.assumed and header.standard and not assumption_in(header.standard):
        message = _(
            'khak does not know "{found}" for this test and followed {used}. It knows {known}.'
        )
        found, known = header.standard, choice.known
        checks += [
            warning("unknown_standard", message, at, found=found, used=used.name, known=known)
        ]
    if used.set_aside:
        message = _("The laboratory has changed or dropped these rules of {standard}: {rules}.")
        labels = [rule.type.label for rule in used.set_aside]
        checks += [note("rules_changed", message, standard=used.name, rules=labels)]
    if used.withdrawn:
        message = _("{standard} was withdrawn in {year}.")
        checks += [note("withdrawn", message, at, standard=used.name, year=str(used.withdrawn))]
    return checks


def with_report_items(result: Result, header: Header) -> Result:
    """The result with the rules met that the header meets, which no reduction sees."""
    met = [one for one in result.rules if (name := one.rule.type.header) and getattr(header, name)]
    if not met:
        return result
    return result.changed(
        rules=tuple(replace(one, outcome="met") if one in met else one for one in result.rules)
    )


def with_implied(readings: Readings, citation: Citation) -> tuple[Readings, list[Check]]:
    """The readings with what the cited method or part says. The sheet's own entry stands."""
    values, checks = {}, []
    for name, value in citation.implied().items():
        own, label = getattr(readings, name), fields_of(type(readings))[name].label
        if own is None:
            values[name] = Text(value)
        elif own != value:
            message = _(
                'The standard as it is named means {due} for "{label}", but the sheet says '
                "{found}, which was used. Correct one of them."
            )
            at, due = readings.cell(name), Text(value)
            checks.append(
                warning("standard_disagrees", message, at, label=label, due=due, found=own)
            )
    return (readings.changed(**values) if values else readings), checks
