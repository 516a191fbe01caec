"""The one slip, if there is one, without which a test would agree with itself."""

import math
from collections.abc import Callable, Iterable, Iterator
from dataclasses import replace

from khak.audit.findings import COLUMNS, DIGITS, FRACTION, MISPLACED, SCALES, Finding
from khak.audit.slips import Slip, explained, slips
from khak.audit.source import FileText
from khak.formats.ags.rows import DataRow, StatedNumber
from khak.reader.ags.reported_tests import ReportedTest

Judge = Callable[[ReportedTest], list[Finding]]
Changes = dict[tuple[DataRow, str], StatedNumber | None]  # None empties the cell

LEAST_EXCESS = 1.5  # a value that only just fails can be made to pass by almost any change
FEW_POINTS = 6  # in a longer test, only the finding's line and those beside it are tried
MOST_POINTS = 200
SAME_ODDNESS = 0.1  # in the logarithm of how far a value is from the usual
MOST_ODDNESS = 0.5  # of a mended value that was not itself recomputed
ORDER = 0.5  # what rising order counts for, on the same scale
TRIALS = 3000  # judgements of a test in one file, and one more for each of its tests

# The values that are tried, and where most soils have them. This only chooses between slips.
# fmt: off
USUAL = {
    name: bounds
    for names, bounds in {
        "MC MCI IMC IWC NMC MCT MCBT": (4, 90), "MCOP": (5, 35), "SATR": (40, 110),
        "LL": (18, 120), "PL": (10, 50), "PI": (3, 80),
        "BDEN IDEN": (1.4, 2.45), "DDEN MAXD DMAX DMIN": (1, 2.3), "PDEN": (2.4, 2.9),
        "IVR INCE VOID": (0.2, 2), "INMV": (0.01, 3),
        "PERP VCRE GRAV SAND SILT CLAY FINE": (0, 100), "D10 D30 D50 D60": (0.001, 100),
        "PHI RPHI": (10, 50), "COH PCOH RCOH": (0, 50),
        "NORM PEAK RES CELL DEVF CU UCS INCF PWPF": (10, 1600),
    }.items()
    for name in names.split()
}
_RISING = {"NORM", "PEAK", "CELL", "DEVF", "CU"}
_NEIGHBOURING = (
    "LL PL", "PL PI", "LL PI", "BDEN DDEN", "MC DDEN", "MC BDEN", "MAXD MCOP", "DMAX DMIN",
    "GRAV SAND", "SAND SILT", "SILT CLAY", "SAND FINE", "PCOH PHI", "COH PHI", "RCOH RPHI",
    "NORM PEAK", "PEAK RES", "CELL DEVF", "DEVF CU", "CELL PWPF", "IVR INCE",
)
# fmt: on


def changed(test: ReportedTest, changes: Changes) -> ReportedTest:
    """A copy of a test with other numbers in some cells."""
    copies: dict[DataRow, DataRow] = {}
    for (line, name), figure in changes.items():
        copy = copies.setdefault(line, replace(line, figures=dict(line.figures)))
        if figure:
            copy.figures[name] = figure
        else:
            del copy.figures[name]
    general, *points = (copies.get(line, line) for line in test.lines)
    return replace(test, general=general, points=points)


def open_to_slips(finding: Finding) -> bool:
    """False where the cause is known already."""
    return finding.cause.template not in MISPLACED - SCALES


class SlipSearch:
    """Tries slips on the tests of one file, up to a number of trials in step with its size."""

    def __init__(self, judge: Judge, text: FileText, tests: int):
        self._judge, self._text, self._trials = judge, text, TRIALS + tests

    def clears(self, test: ReportedTest, changes: Changes) -> bool:
        self._trials -= 1
        return self._trials >= 0 and not self._judge(changed(test, changes))

    def mended(self, test: ReportedTest, findings: list[Finding]) -> Finding | None:
        """One finding in place of a test's own, if just one slip explains them all."""
        worst = max(findings, key=lambda finding: finding.excess)
        if worst.excess < LEAST_EXCESS or not all(map(open_to_slips, findings)):
            return None
        if self._trials <= 0 or len(test.points) > MOST_POINTS:
            return None
        fitting = [
            (gain + _nearer_order(test, changes), slip)
            for slip, changes in self._candidates(test, worst, findings)
            if (gain := _nearer_usual(changes)) > _least_gain(test, worst, slip)
            and self.clears(test, changes)
        ]
        if not fitting or self._trials < 0:  # an unfinished search proves no slip the only one
            return None
        best = max(gain for gain, _slip in fitting)
        likeliest = [slip for gain, slip in fitting if gain > best - SAME_ODDNESS]
        chosen = _chosen(likeliest, worst)
        return explained(worst, *chosen) if chosen else None

    def _candidates(
        self, test: ReportedTest, worst: Finding, findings: list[Finding]
    ) -> Iterator[tuple[Slip, Changes]]:
        for line in _suspect_lines(test, findings):
            yield from self._swapped_columns(line, worst)
            for name, figure in line.figures.items():
                if name not in USUAL or figure.assumed or (name, figure.value) == ("PERP", 100):
                    continue
                recomputed = worst.recomputed and figure == worst.stated
                for slip in slips(figure, self._text.typed(figure)):
                    if worst.cause == FRACTION != slip.cause:
                        continue
                    if not recomputed and _oddness(name, slip.meant.value) > MOST_ODDNESS:
                        continue
                    yield slip, {(line, name): slip.meant}
                    if line.cell == worst.stated.cell and slip.cause in SCALES:
                        yield from _whole_column(test, name, slip)

    def _swapped_columns(self, line: DataRow, worst: Finding) -> Iterator[tuple[Slip, Changes]]:
        for names in map(str.split, _NEIGHBOURING):
            if not line.figures.keys() >= set(names):
                continue
            if line.figures[names[1]].heading == worst.stated.heading:
                names.reverse()
            one, other = (line.figures[name] for name in names)
            meant = one._replace(value=other.value, slack=other.slack)
            cause = COLUMNS.fill(headings=sorted((one.heading, other.heading)))
            if text := self._text.typed(other):
                partner = other._replace(value=one.value, slack=one.slack)
                changes: Changes = {(line, names[0]): meant, (line, names[1]): partner}
                yield Slip(one, meant, text, cause), changes


def _suspect_lines(test: ReportedTest, findings: Iterable[Finding]) -> list[DataRow]:
    if len(test.points) <= FEW_POINTS:
        return test.lines
    cells = {finding.stated.cell for finding in findings}
    places = [n for n, point in enumerate(test.points) if point.cell in cells]
    near = sorted({n + step for n in places for step in (-1, 0, 1)})
    return [test.general, *(test.points[n] for n in near if 0 <= n < len(test.points))]


def _whole_column(test: ReportedTest, name: str, slip: Slip) -> Iterator[tuple[Slip, Changes]]:
    """The same scale on every point of the test, as a wrong unit would be."""
    factor = slip.meant.value / slip.stated.value
    column: Changes = {
        (point, name): figure._replace(value=figure.value * factor, slack=figure.slack * factor)
        for point in test.points
        if (figure := point.figures.get(name)) and figure.heading == slip.stated.heading
    }
    if len(column) > 1:
        yield slip, column


def _least_gain(test: ReportedTest, finding: Finding, slip: Slip) -> float:
    """Some change to a curve or to its other results suits any result. So it must end an oddity."""
    if not test.points and test.group != "GRAG":
        return -SAME_ODDNESS
    if slip.stated.cell != test.general.cell:
        guess = test.group in ("GRAG", "CMPG") and finding.stated.cell == test.general.cell
    else:
        guess = bool(finding.recomputed) and slip.stated != finding.stated and slip.cause in SCALES
    return SAME_ODDNESS if guess else -SAME_ODDNESS


def _nearer_usual(changes: Changes) -> float:
    """How much nearer to usual values a change brings its cells, on a logarithmic scale."""
    return sum(
        _oddness(name, line.figures[name].value) - _oddness(name, figure.value)
        for (line, name), figure in changes.items()
        if figure
    )


def _oddness(name: str, value: float) -> float:
    (low, high), size = USUAL[name], max(abs(value), 1e-9)
    return math.log(max(low / size, size / high, 1))


def _nearer_order(test: ReportedTest, changes: Changes) -> float:
    """Above zero if a change puts loads or strengths into rising order, and below if out of it."""
    gain = 0.0
    for name in {name for _line, name in changes} & _RISING:
        cells = [(point, point.figures[name]) for point in test.points if name in point.figures]
        before = [figure.value for _point, figure in cells]
        after = [(changes.get((point, name)) or figure).value for point, figure in cells]
        gain += ORDER * ((after == sorted(after)) - (before == sorted(before)))
    return gain


def _chosen(fitting: list[Slip], finding: Finding) -> list[Slip]:
    """The slips of one number, or none if they do not agree on which."""
    fitting = list({(slip.stated, slip.text): slip for slip in fitting}.values())
    own = [slip for slip in fitting if slip.stated == finding.stated]
    if finding.recomputed and own:
        due = finding.recomputed.value
        nearest = min(own, key=lambda slip: abs(slip.meant.value - due))
        exact = nearest.cause == DIGITS and abs(nearest.meant.value - due) <= nearest.meant.slack
        if exact or own == fitting:
            return [nearest]
    return fitting if len({slip.stated for slip in fitting}) == 1 else []
