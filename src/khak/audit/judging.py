"""Every judgement that applies to a file's tests."""

from collections.abc import Callable, Iterable, Iterator

from khak.audit import compaction, grading, limits, oedometer, ranges, samples, specimens, strength
from khak.audit.findings import Finding
from khak.reader.ags.reported_tests import ReportedTest

_JUDGES: dict[str, Callable[[ReportedTest], Iterable[Finding]]] = {
    "LLPL": limits.plasticity,
    "GRAG": grading.grading,
    "CMPG": compaction.compaction,
    "CONG": oedometer.oedometer,
    "SHBG": strength.shear_box,
    "TRIG": strength.total_stress,
    "TREG": strength.effective_stress,
}


def judged(tests: list[ReportedTest]) -> Iterator[tuple[ReportedTest, Finding]]:
    sound = []
    for test in tests:
        # Whatever follows from a value that cannot be would only repeat that finding.
        found = list(ranges.out_of_range(test)) or [
            *ranges.out_of_order(test),
            *specimens.state(test),
            *(_JUDGES[test.group](test) if test.group in _JUDGES else ()),
        ]
        yield from ((test, finding) for finding in found)
        if all(finding.check.level != "repeat" for finding in found):
            sound.append(test)
    yield from samples.contradictions(sound)
