"""The checks of the Atterberg limits."""

from collections import Counter
from collections.abc import Iterator, Sequence
from statistics import fmean

import numpy as np

from khak.core.checks import Check, note, repeat, warning
from khak.core.places import Cell
from khak.core.rounding import TENTH, Measure
from khak.core.rules import Limit, wording_of
from khak.core.standard import Terms
from khak.core.text import Text, _
from khak.curves.lines import fit_line
from khak.methods.identification.atterberg_limits import rules
from khak.methods.identification.atterberg_limits.devices import CUP
from khak.methods.identification.atterberg_limits.sheet import (
    NATURAL,
    AtterbergLimits,
    FlowCurve,
    LimitTrial,
)
from khak.methods.shared import moisture, plasticity, redundant, replicates
from khak.methods.shared.checks import too_few_points
from khak.methods.shared.for_the_record import not_needed
from khak.methods.shared.plasticity import ConsistencyLimits

OFF_LINE = 0.025  # of the liquid limit; half a point is always allowed


def method_checks(test: AtterbergLimits, flow: FlowCurve | None) -> Iterator[Check]:
    """The device against the standard, and the readings against the method that is named."""
    first = flow.trials[0].cell(flow.device.field) if flow else test.cell("device")
    device = flow.device.name if flow else test.device
    if device and test.rules.limit(rules.DEVICE).broken_by(device):
        message = _(
            "The liquid limit was found with the {device}, which {standard} does not have. Name "
            "the standard that was followed."
        )
        edition = test.rules.edition
        yield warning("other_standard", message, first, device=Text(device), standard=edition)
    if flow:
        if flow.device.mass and test.named_cone():
            yield from test.rules.limit(rules.CONE_MASS).check(flow.device.mass, test.cell("cone"))
        for named, found in ((test.device, flow.device.name), (test.procedure, flow.procedure)):
            if named and named != found:
                message = _(
                    'The method that is named is "{named}", but the trials were read as '
                    '"{found}". Check the method or clause, and the trials.'
                )
                yield warning("standard_disagrees", message, first, named=Text(named), found=found)
    test.rules.limit(rules.PASSING_STATED).broken_by(None if test.passing_425 is None else True)


def thread_checks(
    test: AtterbergLimits, threads: list[LimitTrial], rolled: list[float]
) -> Iterator[Check]:
    if not threads:
        return
    test.rules.limit(rules.THREAD_DIAMETER).broken_by(None)
    cells, due = [row.weighing for row in threads], test.rules.limit(rules.THREAD_TRIALS)
    if due.broken_by(len(threads)):
        message = _("Plastic limit trials: {found}, where {due} are due. Roll more threads.")
        yield warning("too_few_trials", message, cells[0], found=len(threads), due=due.least)
    points, share = map(test.rules.limit, (rules.THREADS_AGREE, rules.THREADS_AGREE_SHARE))
    mean, label = fmean(rolled), _("plastic limit")
    if (share.most or 0) * mean / 100 > (points.most or 0):  # the wider of the two holds
        yield from replicates.range_too_wide(label, rolled, share, "%", cells, share_of=mean)
    else:
        yield from replicates.range_too_wide(label, rolled, points, "%", cells)


def lone_tins(trials: Sequence[LimitTrial]) -> Iterator[Check]:
    """No other trial shows a slip in the tin of a single one, but the other tins' masses may."""
    kinds = Counter(row.kind() for row in trials)
    lone = {row.cell("tin_mass", "tin") for row in trials if kinds[row.kind()] == 1}
    return (check for check in moisture.odd_tin(trials) if check.cell in lone)


def drop_checks(test: AtterbergLimits, flow: FlowCurve) -> Iterator[Check]:
    """The cone's repeated drops into one paste."""
    two, three = map(test.rules.limit, (flow.device.drops_rule, rules.THREE_DROPS))
    for trial in flow.trials:
        drops = list(trial.drops.values())
        apart = max(drops) - min(drops) if len(drops) > 1 else None
        limit = three if len(drops) > 2 else two
        if apart is None:
            limit.broken_by(None)
        elif limit.broken_by(apart):
            third_may_do = limit is two and three and three.allows(apart)
            yield repeat(
                "trials_disagree",
                _("The cone's drops differ by {found}, where {allowed} is allowed. {advice}"),
                trial.cell(*reversed(trial.drops)),
                found=Measure(apart, "mm"),
                allowed=limit.high,
                advice=_("Make a third drop.")
                if third_may_do
                else _("Check the readings, or remix the paste and repeat the trial."),
            )


def unfinished_checks(test: AtterbergLimits, limits: ConsistencyLimits) -> Iterator[Check]:
    for row in test.trials:
        if not row.finished and (row.blows or row.penetration or row.tin_and_wet_soil):
            message = _("This trial has no dry weighing and was left out. Enter it.")
            yield warning("unfinished_trial", message, row.cell("tin_and_dry_soil", "blows"))
    if limits.index is None and not limits.non_plastic:
        yield note(
            "limit_missing",
            _(
                'With no "{label}" there is no plasticity index. Add its trials, or enter NP '
                "if the soil is non-plastic."
            ),
            label=_("liquid limit") if limits.liquid is None else _("plastic limit"),
        )


def flow_line_checks(test: AtterbergLimits, flow: FlowCurve) -> Iterator[Check]:
    allowed = test.rules.limit(flow.device.range_rule)
    few = list(too_few_points(len(flow.trials), test.rules.limit(flow.device.trials_rule)))
    yield from few
    if (flow.slope or 0) <= 0 or flow.liquid_limit is None:
        message = _(
            "The trials give no proper flow curve: wetter soil must take fewer blows, or let "
            "the cone in deeper. Check the rows, or repeat the test."
        )
        at = _faulty_cell(flow, allowed) or flow.trials[0].cell(flow.device.field)
        yield repeat("flow_curve_reversed", message, at)
    placed = [*out_of_range(flow, allowed), *_not_bracketed(flow)]
    bunched = list(_bunched(test, flow)) if flow.device is CUP else []
    yield from placed if few or placed else bunched[:1]  # the same trial would mend them all
    yield from _off_line(flow)


def out_of_range(flow: FlowCurve, allowed: Limit) -> Iterator[Check]:
    device = flow.device
    for trial, reading in zip(flow.trials, flow.readings, strict=True):
        if allowed.broken_by(reading):
            yield warning(
                "trial_out_of_range",
                _('"{label}" is {found}, but must be {range}. Exclude the trial or repeat it.'),
                trial.cell(device.field),
                label=device.label,
                found=Measure(reading, device.unit),
                range=range_of(allowed, device.unit),
            )


def range_of(limit: Limit, unit: str = "") -> Text:
    return wording_of(Terms(limit.least, limit.most), unit)


def _not_bracketed(flow: FlowCurve) -> Iterator[Check]:
    device = flow.device
    if not min(flow.readings) <= device.at_limit <= max(flow.readings):
        yield warning(
            "limit_not_bracketed",
            _(
                'In all trials "{label}" is on one side of {value}, so the liquid limit lies '
                "beyond them. Add a trial on the other side; if none can be made, enter NP."
            ),
            label=device.label,
            value=Measure(device.at_limit, device.unit),
        )


def _bunched(test: AtterbergLimits, flow: FlowCurve) -> Iterator[Check]:
    """Cup trials must span enough blows, and each of the standard's ranges needs its own."""
    left, at = sorted(flow.readings), flow.trials[0].cell("blows")
    spread = test.rules.limit(rules.BLOWS_SPREAD)
    if spread.broken_by(left[-1] - left[0]):
        message = _(
            "The trials run only from {low} to {high} blows, where they must span {due}. Add a "
            "wetter or a drier trial."
        )
        yield warning("blows_not_spread", message, at, low=left[0], high=left[-1], due=spread.low)
    for wanted in map(test.rules.limit, rules.BLOW_RANGES):
        if inside := [blows for blows in left if wanted.allows(blows)]:
            wanted.broken_by(inside[0])
            left.remove(inside[0])
        elif wanted.broken_by(left[0] if left else None):
            message = _("A further trial at {range} blows is due. Add one.")
            yield warning("blows_not_spread", message, at, range=range_of(wanted))


def _off_line(flow: FlowCurve) -> Iterator[Check]:
    if flow.liquid_limit is None:
        return
    misses = [abs(w - flow.water_at(r)) for r, w in zip(flow.readings, flow.water, strict=True)]
    if max(misses) > max(OFF_LINE * flow.liquid_limit, 0.5):
        odd, miss = _odd_trial(flow) or (misses.index(max(misses)), max(misses))
        yield warning(
            "trial_off_line",
            _(
                "This trial's water content is {miss} off the flow curve. Check the weighings; "
                "exclude a faulty trial or add another."
            ),
            flow.trials[odd].weighing,
            miss=Measure(miss, "%", TENTH),
        )


def _odd_trial(flow: FlowCurve) -> tuple[int, float] | None:
    """The trial without which the others make the best flow curve, and how far off that it is.

    A faulty trial at either end drags the line to itself, so the largest miss is often another's.
    """
    x, water = np.array([*map(flow.device.straighten, flow.readings)]), np.array(flow.water)
    fits = []
    for n in range(len(x)):
        others = np.arange(len(x)) != n
        if others.sum() > 2 and np.ptp(x[others]):
            slope, limit = fit_line(x[others], water[others])
            misses = abs(water - limit - slope * x)
            if slope > 0 and misses[others].max() <= max(OFF_LINE * limit, 0.5):
                fits.append((float(misses[others].max()), n, float(misses[n])))
    return min(fits)[1:] if fits else None


def _faulty_cell(flow: FlowCurve, allowed: Limit) -> Cell | None:
    if (odd := _odd_trial(flow)) is None:
        return None
    trial = flow.trials[odd[0]]
    return (
        trial.weighing if allowed.allows(flow.readings[odd[0]]) else trial.cell(flow.device.field)
    )


def entered_checks(
    test: AtterbergLimits, limits: ConsistencyLimits, water: float | None
) -> Iterator[Check]:
    """The natural water content and the clay on this sheet. The sample judges linked ones."""
    if limits.liquid is None:
        return
    natural = (row.weighing for row in test.trials if row.limit == NATURAL and row.finished)
    at = next(natural, None) or test.cell("natural_water_content")
    least, most = plasticity.natural_water_range(limits.liquid, limits.plastic)
    if at and water is not None and not least <= water <= most:
        yield _unlike_limits(_("natural water content"), water, at)
    if (at := test.cell("clay")) and test.clay is not None and limits.index:
        # The limits are of the part under 0.425 mm, which may hold twice the clay of the whole.
        least = plasticity.index_range(test.clay, above_a_line=False)[0]
        most = plasticity.index_range(2 * test.clay, limits.zones()[0].startswith("C"))[1]
        if not least <= limits.index <= most:
            yield _unlike_limits(_("clay"), test.clay, at)


def unused_checks(test: AtterbergLimits, limits: ConsistencyLimits) -> Iterator[Check]:
    """The clay and the natural water content on a sheet whose limits leave them without use."""
    if limits.index is not None:
        return
    names = ("clay",) if limits.liquid else ("clay", "natural_water_content")
    lacking = _("plastic limit") if limits.liquid else _("liquid limit")
    for name in filter(test.cell, names):
        if limits.non_plastic:
            yield from not_needed(test, name)
        else:
            yield from redundant.check_unused(test, name, lacking)


def _unlike_limits(label: Text, value: float, at: Cell) -> Check:
    message = _(
        '"{label}" is {found}, which no soil with these limits has. Check it and the limits.'
    )
    return warning("implausible_limits", message, at, label=label, found=Measure(value, "%"))
