"""The checks of the Atterberg limits."""

from collections.abc import Iterator

from khak.core.checks import Check, note, repeat, warning
from khak.core.rounding import TENTH, Measure, denoised
from khak.core.text import _
from khak.methods.identification.atterberg_limits.sheet import (
    AtterbergLimits,
    FlowCurve,
    LimitTrial,
)
from khak.methods.shared import replicates
from khak.methods.shared.checks import too_few_points
from khak.methods.shared.plasticity import ConsistencyLimits

OFF_LINE = 0.025  # of the liquid limit; half a point is always allowed
THREADS_AGREE = 1.4  # points of water content


def thread_checks(threads: list[LimitTrial], rolled: list[float]) -> Iterator[Check]:
    if len(threads) == 1:
        message = _("The plastic limit rests on one trial, where two are due. Roll another.")
        yield warning("too_few_trials", message, threads[0].weighing)
    cells = [row.weighing for row in threads]
    yield from replicates.range_too_wide(_("plastic limit"), rolled, THREADS_AGREE, "%", cells)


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


def flow_line_checks(flow: FlowCurve) -> Iterator[Check]:
    device = flow.device
    yield from too_few_points(len(flow.trials), device.points_due)
    if (flow.slope or 0) <= 0 or flow.liquid_limit is None:
        message = _(
            "The trials give no proper flow curve: wetter soil must take fewer blows, or let "
            "the cone in deeper. Check the rows, or repeat the test."
        )
        yield repeat("flow_curve_reversed", message, flow.trials[0].cell(device.field))
    low, high = (Measure(end, device.unit) for end in device.allowed)
    for trial, reading in zip(flow.trials, flow.readings, strict=True):
        if not low.value <= denoised(reading) <= high.value:
            yield warning(
                "trial_out_of_range",
                _('"{label}" is {found}, outside {low} to {high}. Exclude the trial or repeat it.'),
                trial.cell(device.field),
                label=device.label,
                found=Measure(reading, device.unit),
                low=low,
                high=high,
            )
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
    yield from _off_line(flow)


def _off_line(flow: FlowCurve) -> Iterator[Check]:
    if flow.liquid_limit is None:
        return
    misses = [abs(w - flow.water_at(r)) for r, w in zip(flow.readings, flow.water, strict=True)]
    if max(misses) > max(OFF_LINE * flow.liquid_limit, 0.5):
        yield warning(
            "trial_off_line",
            _(
                "This trial's water content is {miss} off the flow curve. Check the weighings; "
                "exclude a faulty trial or add another."
            ),
            flow.trials[misses.index(max(misses))].weighing,
            miss=Measure(max(misses), "%", TENTH),
        )
