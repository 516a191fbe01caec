"""Values that a test takes from another test, with a note of where each came from."""

from collections.abc import Callable, Mapping, Sequence

from khak.core.checks import Check, Refusal, note, warning
from khak.core.readings import Field, InputTable, Link, Row, Series, fields_of, tables_of
from khak.core.record import per_class
from khak.core.rounding import Measure
from khak.core.text import Text, _
from khak.project.details import Details
from khak.project.model import Test, soundest_first

# The reduced tests of a kind: those of this sample or, given a name, those that bear it.
FindTests = Callable[[str, str | None], Sequence[Test]]


@per_class
def _linked_fields(record: type) -> list[tuple[str, Field | InputTable]]:
    declared: dict[str, Field | InputTable] = {**fields_of(record), **tables_of(record)}
    return [(name, declaration) for name, declaration in declared.items() if declaration.links]


class Linker:
    """Fills one test's empty fields, row by row, and remembers what it took from whom."""

    def __init__(self, linked_tests: FindTests, details: Details):
        self._find, self._details = linked_tests, details
        self._found: dict[tuple[str, str | None], list[Test]] = {}
        self.linked_tests: dict[Test, None] = {}
        self.checks: dict[tuple[str, Test | None], Check] = {}

    def __call__(self, record: Row | Series) -> Mapping[str, object]:
        return {
            name: value
            for name, field in _linked_fields(type(record))
            if ((own := getattr(record, name)) is None or (isinstance(own, tuple) and not own))
            and (value := self._linked_value(record, name, field)) is not None
        }

    def _linked_value(self, record: Row | Series, name: str, field: Field | InputTable) -> object:
        for link in field.links:
            for linked in self._candidates(record, link):
                take = link.take
                value = (
                    getattr(linked.result, take)
                    if isinstance(take, str)
                    else take(record, linked.result)
                )
                if value is not None:
                    self.linked_tests[linked] = None
                    if (name, linked) not in self.checks:
                        self.checks[name, linked] = _link_note(field, value, linked)
                    return value
        value = self._details.specific_gravity
        if name == "specific_gravity" and isinstance(field, Field) and value:
            message = _('"{label}" is not given; the project sheet\'s {value} was assumed.')
            self.checks[name, None] = note("assumed", message, label=field.label, value=value)
            return value
        return None

    def _candidates(self, record: Row | Series, link: Link) -> Sequence[Test]:
        """The tests that may give the value, the soundest first."""
        wanted = getattr(record, link.named_by) if link.named_by else None
        if (link.test, wanted) in self._found:
            return self._found[link.test, wanted]
        # A test that is only stated lacks the curves that a link may read.
        found = [test for test in self._find(link.test, wanted) if not test.stands_for]
        if link.named_by and wanted and len(found) != 1:
            message = (
                _('Several {test} tests are called "{name}". Give each its own test name.')
                if found
                else _(
                    'No {test} test is called "{name}". Check the name, and read that '
                    "test's sheet together with this one."
                )
            )
            at = record.cell(link.named_by)
            raise Refusal("unknown_test_name", message, at, test=Text(link.test), name=wanted)
        return self._found.setdefault((link.test, wanted), soundest_first(found))


def _link_note(field: Field | InputTable, value: object, linked: Test) -> Check:
    if isinstance(field, InputTable):
        what = _('"{label}"').fill(label=field.title)
    else:
        shown = Measure(value, field.unit) if isinstance(value, float) else value
        what = _('"{label}" ({value})').fill(label=field.label, value=shown)
    if linked.status == "repeat":
        level = warning
        message = _(
            "{what} comes from the {test} test in {source}, which must be repeated. "
            "Repeat it, or enter the value here."
        )
    else:
        level, message = note, _("{what} comes from the {test} test in {source}.")
    return level("borrowed", message, what=what, test=linked.name, source=linked.source.short)
