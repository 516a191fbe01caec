"""From the readings of a consolidation test to one history of strain."""

from collections.abc import Iterator, Sequence
from dataclasses import replace
from itertools import pairwise
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from khak.core.checks import Check, Refusal, note, warning
from khak.core.readings import Readings, Series, fields_of
from khak.core.rounding import Measure
from khak.core.text import _
from khak.core.units import Array
from khak.curves.outliers import out_of_order
from khak.methods.consolidation.shared.increment_strain import IncrementStrain
from khak.methods.consolidation.shared.increments import (
    Increment,
    SeatedSpecimen,
)
from khak.methods.consolidation.shared.joints import joined
from khak.methods.consolidation.shared.ring_specimen import RISES, RingSpecimen
from khak.methods.shared import columns, redundant
from khak.methods.shared.specimen import SpecimenState

HEIGHTS = ("dial", "settlement", "final_height", "strain", "void_ratio")  # in order of preference
FRACTIONS = (200, 0.007)  # kPa, and a strain too small for any soil under that stress
OFF_ZERO = 0.01  # of the height: a strain before any load that bedding does not explain


class StrainHistory(NamedTuple):
    steps: list[IncrementStrain]
    void_ratio: float | None  # at no strain
    from_start: bool  # False if only void ratios are given: strain is then from the first of them
    checks: list[Check]

    def initial(self, state: SpecimenState) -> SpecimenState:
        """The state with the void ratio that the readings start from."""
        return replace(state, void_ratio=self.void_ratio) if self.from_start else state

    def doubts(self, check: Check) -> bool:
        """Whether it has already named the stray reading that this check names."""
        strays = {own.cell for own in self.checks if own.id == "stray_reading"} - {None}
        return check.id == "stray_reading" and check.cell in strays


def strain_history(
    test: SeatedSpecimen,
    increments: Sequence[Increment],
    stresses: Sequence[float],
    names: Sequence[str],
    void_ratio: float | None,
) -> StrainHistory:
    """The strain of every increment that has been read, from the first of `names` given."""
    given = [n for n in names if any(getattr(i.readings, n, None) is not None for i in increments)]
    if not given:
        return StrainHistory([], void_ratio, True, [])
    column = given[0]
    steps: list[IncrementStrain] = []
    for increment, stress in zip(increments, stresses, strict=True):
        if (values := getattr(increment.readings, column, None)) is not None:
            loading = float(np.sign(stress - (steps[-1].stress if steps else 0)))
            steps.append(
                IncrementStrain(increment, stress, column, times(increment), values, None, loading)
            )
    checks = list(_unread(increments, steps))
    steps, on_clock = _own_clocks(steps)
    unloaded = _datum(steps[0], test.seating_stress)
    from_start = column != "void_ratio" or void_ratio is not None or unloaded is not None
    if column == "void_ratio":
        void_ratio = void_ratio or unloaded or steps[0].end
    scale, datum = _scale(test, steps, void_ratio, unloaded)
    if column in ("settlement", "strain") and _counts_downward(steps):
        scale = -scale
        message = _(
            "The readings fall below zero as the load rises, so their sign was reversed. "
            "Compression is positive: reverse them on the sheet, unless the soil swelled."
        )
        checks.append(warning("sign_reversed", message, steps[0].cell()))
    checks += _off_zero(test, steps[0], unloaded, scale, datum)
    excluded = test.excluded if isinstance(test, Readings) else ()
    steps, on_joints = joined(steps, scale, datum, excluded)
    steps = _less_deflection(test, steps)
    _refuse_impossible(steps, void_ratio)
    strays = {check.cell for check in on_joints if check.id == "stray_reading" and check.cell}
    ends = (step.zero() if last.cell() in strays else last.end for last, step in pairwise(steps))
    starts = [0.0 if from_start else None, *ends]
    steps = [replace(step, start=start) for step, start in zip(steps, starts, strict=False)]
    on_joints += _other_gauges(steps, given[1:])
    history = StrainHistory(
        steps, void_ratio, from_start, [*checks, *on_clock, *on_joints, *_strain_as_fraction(steps)]
    )
    return history._replace(checks=[*history.checks, *_redundant_columns(history, test.height)])


def times(increment: Increment) -> Array | None:
    """NaN where nothing was read, as on the rest of a printed form."""
    series = increment.readings
    if series is None or series.time is None:
        return None
    others = (getattr(series, name) for name in fields_of(type(series)) if name != "time")
    unread = np.isnan([column for column in others if column is not None]).all(axis=0)
    time = np.where(unread, np.nan, series.time)
    refuse_backward_time(series, "time", time, np.arange(len(series)))
    return time


def refuse_backward_time(series: Series, name: str, time: Array, rows: NDArray[np.intp]) -> None:
    rows = rows[~np.isnan(time[rows])]
    if (index := out_of_order(time[rows])) is not None:
        raise Refusal(
            "impossible_value",
            _("The time runs backwards here. Correct it, or give the new stage its stress."),
            series.cell(name, index=rows[index]),
        )


def _unread(increments: Sequence[Increment], steps: list[IncrementStrain]) -> Iterator[Check]:
    read = {step.increment for step in steps}
    last = increments.index(steps[-1].increment)
    for position, increment in enumerate(increments):
        if increment not in read:
            yield (note if position > last else warning)(
                "increment_not_read",
                _('{name} has no reading of "{label}" and was left out.'),
                increment.cell("stress"),
                name=increment.name,
                label=fields_of(type(steps[0].increment.readings))[steps[0].column].label,
            )


def _own_clocks(steps: list[IncrementStrain]) -> tuple[list[IncrementStrain], list[Check]]:
    """A logger may count time from the start of the test; each increment needs its own."""
    clocks = [step.time[~np.isnan(step.time)] for step in steps if step.time is not None]
    if len(steps) < 2 or len(clocks) < len(steps) or min(map(len, clocks)) < 3:
        return steps, []
    if any(later[0] < earlier[-1] for earlier, later in pairwise(clocks)):
        return steps, []
    restarted = steps[:1]
    for step, before, clock in zip(steps[1:], clocks, clocks[1:], strict=False):
        unbroken = clock[0] - before[-1] <= 1.5 * (clock[1] - clock[0])
        start = before[-1] if unbroken else clock[0]
        restarted.append(replace(step, time=None if step.time is None else step.time - start))
    message = _("The time runs on through the test. It was restarted at each change of stress.")
    return restarted, [note("time_restarted", message)]


def _datum(first: IncrementStrain, seating_stress: float) -> float | None:
    """The reading before any load but the seating one."""
    if first.stress <= seating_stress or first.duration == 0:
        return first.end
    return first.zero()


def _scale(
    test: RingSpecimen,
    steps: list[IncrementStrain],
    void_ratio: float | None,
    unloaded: float | None,
) -> tuple[float, float]:
    """The strain for one unit of the readings, and the reading at no strain."""
    column = steps[0].column
    if column == "strain":
        return 0.01, 0
    if column == "void_ratio" and void_ratio:
        return -1 / (1 + void_ratio), void_ratio
    height = test.need("height")
    if column == "settlement":
        return 1 / height, 0
    if column == "final_height":
        return -1 / height, height
    if column == "volume_change":
        start = unloaded or 0
        return _direction(steps, start) / (test.volume() or test.need("diameter")), start
    datum = unloaded if test.initial_dial is None else test.initial_dial
    if datum is None:
        raise test.missing("initial_dial")
    if test.dial_direction:
        return (1 if test.dial_direction == RISES else -1) / height, datum
    return _direction(steps, datum) / height, datum


def _direction(steps: list[IncrementStrain], datum: float) -> float:
    """1 for a gauge that rises with compression, else -1."""
    befores = [datum, *(step.end for step in steps)]
    moves = [
        step.loading * (step.movement() if len(step.read) > 2 else step.end - before)
        for step, before in zip(steps, befores, strict=False)
    ]
    # The first increment says least, since a clay may swell under it.
    return 1 if (sum(moves[1:]) or moves[0]) >= 0 else -1


def _counts_downward(steps: list[IncrementStrain]) -> bool:
    """A clay may swell under its first loads, but not ever more under four of them."""
    loaded = sum(step.loading > 0 for step in steps)
    return loaded >= 4 and steps[-1].end < 0 and _direction(steps, 0) < 0


def _off_zero(
    test: RingSpecimen, first: IncrementStrain, unloaded: float | None, scale: float, datum: float
) -> Iterator[Check]:
    """Warns if the readings do not start from the initial height."""
    start, dial = unloaded if first.zero() is None else first.zero(), test.initial_dial
    if start is None and first.column == "settlement" and dial and abs(first.end / dial - 1) < 0.25:
        start = dial  # the column goes on from the initial dial, so it is the dial's own
    if start is not None and abs(strain := scale * (start - datum)) > OFF_ZERO:
        yield warning(
            "starts_strained",
            _(
                "The readings give a strain of {strain} before the first load, and it was counted. "
                'If they are a gauge\'s own, call them "dial"; otherwise check the initial dial, '
                "height and void ratio."
            ),
            first.cell(0),
            strain=Measure(100 * strain, "%"),
        )


def _redundant_columns(history: StrainHistory, height: float | None) -> Iterator[Check]:
    """Checks the other height columns against the one used, at the greatest strain."""
    step, voids = max(history.steps, key=lambda step: step.end), history.void_ratio
    series, row = step.increment.readings, int(step.read[-1])
    if series is None or step.start is None or not history.from_start:
        return
    # Each column's value at no strain, and its change for a strain of 1.
    scales = {"strain": (0.0, 100.0)}
    if height:
        scales |= {"settlement": (0, height), "final_height": (height, -height)}
    if voids:
        scales["void_ratio"] = (voids, -1 - voids)
    deflection = (step.increment.apparatus_deflection or 0) / (height or np.inf)
    for name, (zero, scale) in scales.items():
        stated = getattr(series, name)
        if name == step.column or stated is None or step.column == "volume_change":
            continue
        # It may count from the start of its increment, and downward.
        strain = abs((stated[row] - zero) / scale)
        gaps = (abs(strain - abs(step.end - start)) for start in (0, step.start))
        if min(gaps) > redundant.SHARE * abs(step.end) + OFF_ZERO + deflection:
            field, at = fields_of(type(series))[name], series.cell(name, index=row)
            yield redundant.contradiction_warning(
                field, at, float(stated[row]), zero + scale * step.end
            )


def _other_gauges(steps: list[IncrementStrain], names: Sequence[str]) -> Iterator[Check]:
    """Stray readings in the height columns that gave way to the one used."""
    for name in (name for name in names if name in HEIGHTS):
        for step in steps:
            if (series := step.increment.readings) is not None:
                yield from columns.check_course(series, name, step.time, 0)
        ends = [
            (step, values[step.read[-1]])
            for step in steps
            if (values := getattr(step.increment.readings, name)) is not None
        ]
        strain, stated = np.array([(step.end, value) for step, value in ends]).T
        if (index := columns.off_line(strain, stated)) is not None:
            step = ends[index][0]
            yield replace(step, column=name).stray(-1)


def _strain_as_fraction(steps: list[IncrementStrain]) -> Iterator[Check]:
    top = max(steps, key=lambda step: step.stress)
    if top.column == "strain" and top.stress >= FRACTIONS[0] and 0 < top.end < FRACTIONS[1]:
        yield warning(
            "unusual_value",
            _('The strain is only {strain} at {stress}. For fractions, write "strain (-)".'),
            top.cell(),
            strain=Measure(100 * top.end, "%"),
            stress=Measure(top.stress, "kPa"),
        )


def _less_deflection(test: RingSpecimen, steps: list[IncrementStrain]) -> list[IncrementStrain]:
    """A stress that comes again, or lies between two others, need not have its own deflection."""
    given = {s.stress: d for s in steps if (d := s.increment.apparatus_deflection) is not None}
    if not given or steps[0].column == "volume_change":
        return steps
    stresses, deflections = zip(*sorted({0.0: 0.0, **given}.items()), strict=True)
    corrected = []
    for step in steps:
        deflection = step.increment.apparatus_deflection
        if deflection is None:
            if step.stress > stresses[-1]:
                raise step.increment.missing("apparatus_deflection")
            deflection = float(np.interp(step.stress, stresses, deflections))
        corrected.append(replace(step, strain=step.strain - deflection / test.need("height")))
    return corrected


def _refuse_impossible(steps: list[IncrementStrain], void_ratio: float | None) -> None:
    voids = 1 if void_ratio is None else void_ratio / (1 + void_ratio)
    for step in steps:
        strain = step.strain[step.read]
        if (beyond := (strain >= voids) | (strain < -3)).any():
            raise Refusal(
                "impossible_value",
                _(
                    "This reading means a strain of {strain}, which the specimen's voids do not "
                    "allow. Check it, its unit, and the specimen's height and mass."
                ),
                step.cell(int(beyond.argmax())),
                strain=Measure(100 * float(strain[beyond.argmax()]), "%"),
            )
