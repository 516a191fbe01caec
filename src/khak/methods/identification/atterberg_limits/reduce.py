"""The calculation of the Atterberg limits."""

from collections.abc import Iterator, Sequence
from dataclasses import replace
from statistics import fmean

import numpy as np

from khak.core.checks import Check, Refusal, note
from khak.core.guesses import Guess
from khak.core.text import Text, _
from khak.curves.lines import fit_line
from khak.mechanics.plasticity import chart_shrinkage_limit
from khak.methods.identification.atterberg_limits import checks, one_point
from khak.methods.identification.atterberg_limits.devices import (
    CONE,
    CONE_60,
    CUP,
    LiquidLimitDevice,
)
from khak.methods.identification.atterberg_limits.sheet import (
    LIQUID,
    NATURAL,
    PLASTIC,
    AtterbergLimits,
    AtterbergResult,
    FlowCurve,
    LimitTrial,
    LiquidLimitTrial,
    TrialResult,
)
from khak.methods.shared import chart_zones, plasticity, redundant
from khak.methods.shared.chart_zones import ChartZones
from khak.methods.shared.gradation import results_in
from khak.methods.shared.plasticity import NP, ConsistencyLimits
from khak.methods.shared.soil_class.systems import system_of

SHALLOW = 14.0  # mm: the least penetration of the 80 g cone by any standard


def reduce(test: AtterbergLimits) -> AtterbergResult:
    test = test.changed(trials=tuple(row.with_penetration() for row in test.trials))
    test, on_threads = _with_threads_named(_with_np_stated(test))
    done = [row for row in test.trials if row.finished]
    trials, threads, natural = (
        [row for row in done if row.kind() == kind] for kind in (LIQUID, PLASTIC, NATURAL)
    )
    flow = _fit_flow_curve(test, trials) if trials else None
    rolled = [row.need_water() for row in threads]
    found = flow.liquid_limit if flow else test.liquid_limit_by_hand
    liquid = _either(test, "liquid_limit", found)
    plastic = _either(test, "plastic_limit", fmean(rolled) if rolled else None)
    digits, system = test.rules.digits(), system_of(test.rules)
    plastic = test.plastic_from_index(liquid, plastic, digits)
    if liquid is None and plastic is None and not done:
        raise test.missing("liquid_limit", "plastic_limit")
    limits = ConsistencyLimits.of(liquid, plastic, test.oven_dried_liquid_limit, digits)
    water = fmean(row.need_water() for row in natural) if natural else test.natural_water_content
    if water is not None and test.cell("natural_water_content"):  # entered, and not borrowed
        redundant.refuse_contradiction(test, "natural_water_content", water, allowed=0.5)
    symbol = _chart_symbol(limits, system.zones)
    return AtterbergResult(
        liquid_limit=None if isinstance(liquid, str) else liquid,
        plastic_limit=None if isinstance(plastic, str) else plastic,
        **results_in(plasticity.plasticity_of(limits, water, test.clay)),
        chart_symbol=symbol,
        class_system=system.name if symbol else None,
        uscs_chart_symbol=_chart_symbol(limits, chart_zones.UNIFIED),
        liquid_limit_method=_method(test, flow),
        one_point_factor=flow.factor if flow else None,
        flow_index=flow.flow_index if flow else None,
        oven_dried_liquid_limit=test.oven_dried_liquid_limit,
        estimated_shrinkage_limit=(
            chart_shrinkage_limit(limits.liquid, limits.index)
            if limits.liquid and limits.index
            else None
        ),
        trials=tuple(_trial(row) for row in done),
        limits=limits,
        system=system,
        flow=flow,
        checks=(
            *checks.method_checks(test, flow),
            *(flow.checks if flow else ()),
            *on_threads,
            *checks.thread_checks(test, threads, rolled),
            *checks.lone_tins(done),
            *checks.unfinished_checks(test, limits),
            *plasticity.limit_checks(limits, test.cell("plastic_limit")),
            *test.stated_checks(limits),
            *checks.entered_checks(test, limits, water),
            *checks.unused_checks(test, limits),
        ),
        guesses=tuple(_cone_guesses(test, flow)),
    )


def _with_np_stated(test: AtterbergLimits) -> AtterbergLimits:
    """Moves NP from a row of trials to that row's limit, as if it had been stated there."""
    trials = tuple(row for row in test.trials if not row.non_plastic)
    for row in (row for row in test.trials if row.non_plastic):
        kind = row.limit or (LIQUID if row.blows or row.penetration else PLASTIC)
        name = "liquid_limit" if kind == LIQUID else "plastic_limit"
        rolled = kind == PLASTIC and any(
            other.finished and other.limit in (PLASTIC, None) and other.bare for other in trials
        )
        if (
            kind == NATURAL
            or rolled
            or row.tin_and_dry_soil
            or getattr(test, name) not in (None, NP)
        ):
            message = _("NP means that this limit cannot be found, but it has a value. Keep one.")
            raise Refusal("contradictory_values", message, row.cell("water_content"))
        test = test.changed(**{name: NP})
    return test.changed(trials=trials)


def _with_threads_named(test: AtterbergLimits) -> tuple[AtterbergLimits, list[Check]]:
    """With no limit column, two or more rows drier than all liquid limit trials are threads.

    One alone could be a liquid limit trial whose blows were forgotten, or the soil as it came.
    """
    bare = [row for row in test.trials if row.bare and (row.finished or row.tin_and_wet_soil)]
    if len(bare) < 2 or any(row.limit for row in test.trials):
        return test, []
    wet = [row.need_water() for row in test.trials if row.finished and not row.bare]
    wet += [test.liquid_limit] if isinstance(test.liquid_limit, float) else []
    if not wet or any(row.need_water() >= min(wet) for row in bare if row.finished):
        return test, []
    message = _("The rows with no blows or penetration were taken as plastic limit trials.")
    named = tuple(row.changed(limit=PLASTIC) if row in bare else row for row in test.trials)
    return test.changed(trials=named), [note("assumed", message, bare[0].weighing)]


def _either(test: AtterbergLimits, name: str, found: float | None) -> float | str | None:
    """The trials' limit, else the stated one. NP is the technician's verdict on the trials."""
    stated: float | str | None = getattr(test, name)
    if found is None or stated == NP:
        return stated
    redundant.refuse_contradiction(test, name, found, 1)
    return found


def _chart_symbol(limits: ConsistencyLimits, chart: ChartZones) -> str | None:
    zone, *others = limits.zones(chart)
    return None if others else chart.symbol(zone, limits.organic)


def _method(test: AtterbergLimits, flow: FlowCurve | None) -> Text | None:
    """How the liquid limit was found: by the trials or, with none, as the sheet says."""
    parts = (flow.device.title, flow.procedure) if flow else (test.device, test.procedure)
    known = [Text(part) for part in parts if part]
    return _("{value}").fill(value=known) if known else None


def _trial(row: LimitTrial) -> TrialResult:
    return TrialResult(
        limit=row.kind(),
        tin=row.tin,
        blows=row.blows,
        penetration=row.penetration,
        water_content=row.need_water(),
    )


def _fit_flow_curve(test: AtterbergLimits, trials: Sequence[LiquidLimitTrial]) -> FlowCurve:
    device = _device(test, trials)
    readings = [trial.need(device.field) for trial in trials]
    flow = FlowCurve(device, trials, readings, [trial.need_water() for trial in trials])
    if one_point.applies(test, flow):
        flow = one_point.with_limit(test, flow)
    elif len(set(readings)) > 1:
        slope, limit = fit_line(np.array([*map(device.straighten, readings)]), np.array(flow.water))
        flow = replace(flow, liquid_limit=limit if limit > 0 else None, slope=slope)
        flow = replace(flow, checks=tuple(checks.flow_line_checks(test, flow)))
    else:
        flow = one_point.without_limit(test, flow)
    if device is not CUP:
        flow = replace(flow, checks=(*flow.checks, *checks.drop_checks(test, flow)))
    by_hand = test.liquid_limit_by_hand
    return flow if by_hand is None else replace(flow, liquid_limit=by_hand, factor=None)


def _device(test: AtterbergLimits, trials: Sequence[LiquidLimitTrial]) -> LiquidLimitDevice:
    if not any(trial.penetration for trial in trials):
        return CUP
    if mixed := next((trial for trial in trials if trial.blows), None):
        message = _("The trials have both blows and penetrations. Give each device its own sheet.")
        raise Refusal("contradictory_values", message, mixed.cell("blows"))
    return test.named_cone() or CONE


def _cone_guesses(test: AtterbergLimits, flow: FlowCurve | None) -> Iterator[Guess]:
    """Penetrations that are mostly too small for the 80 g cone suit the 60 g one."""
    if flow and flow.device is CONE and fmean(flow.readings) < SHALLOW and not test.named_cone():
        message = _('The cone was taken to be that of 80 g. For the other, enter "cone" as 60 g.')
        yield Guess(
            note("assumed", message, flow.trials[0].cell("penetration")),
            _("it is {value}").fill(value=CONE_60.mass),
            lambda test: test.changed(cone=CONE_60.mass),
        )
