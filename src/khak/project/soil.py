"""The joint results of a sample's tests: one grading curve, the limits and the class."""

import re
from collections.abc import Iterator, Mapping, Sequence
from dataclasses import dataclass, field, replace
from typing import TYPE_CHECKING, cast

from khak.core.charts import Chart
from khak.core.checks import Check, note, warning
from khak.core.record import Record
from khak.core.results import Result, outputs_of, result, rows
from khak.core.rounding import HUNDREDTH, TENTH, WHOLE, Digits, Figures, Measure, denoised
from khak.core.text import _
from khak.curves.grading import Grading
from khak.methods.shared import gradation, plasticity
from khak.methods.shared.gradation import (
    ASTM,
    MM,
    FractionSizes,
    Gradation,
    GradingPointResult,
    results_in,
)
from khak.methods.shared.plasticity import ConsistencyLimits, Plasticity
from khak.methods.shared.soil_class import systems, uscs
from khak.methods.shared.soil_class.classify import (
    SoilProperties,
    SystemClass,
    class_charts,
    classify_in_system,
)
from khak.methods.shared.soil_class.systems import UNIFIED, ClassSystem
from khak.project import depths
from khak.project.header import assumption_in
from khak.project.model import Sample, Test
from khak.project.stated_grading import StatedGrading, stated_grading

if TYPE_CHECKING:  # a test's module is loaded only when a sheet asks for it
    from khak.methods.identification.classification import Classification
    from khak.results import (
        AtterbergLimitsResult,
        ClassificationResult,
        HydrometerResult,
        SieveResult,
        VisualDescriptionResult,
    )

AGREEMENT = 0.08  # two tests of one sample may differ by this share of a value, or by 1
GRAVITY_AGREEMENT = 0.06  # between two specific gravities, whatever their standards

_UNKNOWN = SoilProperties(None, ConsistencyLimits())
_KINDS = {
    "water_content": "water content",
    "specific_gravity": "specific gravity",
    "loss_on_ignition": "loss on ignition",
    "liquid_limit": "atterberg limits",
    "plastic_limit": "atterberg limits",
    "oven_dried_liquid_limit": "atterberg limits",
}


class _Measured(Record):
    water_content: float | None = result(_("water content"), "%", TENTH)
    specific_gravity: float | None = result(_("specific gravity"), "", HUNDREDTH)
    liquid_limit: float | None = result(_("liquid limit"), "%", WHOLE)
    plastic_limit: float | None = result(_("plastic limit"), "%", WHOLE)
    loss_on_ignition: float | None = result(_("loss on ignition"), "%", TENTH)


class _Joint(Record):
    grading_step: float | None = result(
        _("step between sieves and hydrometer"),
        "%",
        TENTH,
        how=_("How far the hydrometer's curve stands above the sieves' where they meet."),
        working=True,
    )


class SoilResult(Result, SystemClass, _Measured, Plasticity, Gradation, _Joint):
    points: tuple[GradingPointResult, ...] = rows(_("Grading curve"), GradingPointResult)
    curve: Grading | None = None
    bounds: FractionSizes = ASTM
    soil: SoilProperties = _UNKNOWN
    # The tests that each result rests on; under "points", those of the curve.
    sources: Mapping[str, tuple[Test, ...]] = field(default_factory=dict)


@dataclass(frozen=True)
class _Curve:
    curve: Grading | None = None
    bounds: FractionSizes = ASTM
    tests: tuple[Test, ...] = ()
    step: float | None = None
    checks: tuple[Check, ...] = ()


def soil_of(sample: Sample) -> SoilResult:
    """Each value comes from the soundest test that gives it, and of those from the specimens that
    lie closest together. A classification sheet, which can know more than the tests (peat,
    cobbles), decides the class."""
    tests = depths.nearest_first(sample.tests, depths.common_depth(sample.tests))
    sheet = _first(tests, "classification", "soil")
    joined = _joined([test for test in tests if not test.stands_for], sheet)
    if stated := None if joined.curve else stated_grading(tests):
        joined = _Curve(None, stated.bounds, (stated.test,))
    limits, measured, sources = _measured(tests, sheet)
    found = gradation.gradation_of(joined.curve, joined.bounds) if joined.curve else Gradation()
    found = stated.fractions if stated else found
    seen = _first(tests, "visual description", "group_symbol")
    peat = (seen,) if seen and _described(seen).group_symbol == uscs.PEAT.symbol else ()
    of_limits = (*sources.get("liquid_limit", ()), *sources.get("plastic_limit", ()))
    of_class = (*joined.tests, *of_limits, *peat)
    own = SoilProperties(
        joined.curve, limits, peat=bool(peat), loss_on_ignition=measured.loss_on_ignition
    )
    soil, on_system = _with_system(_classified(sheet).soil if sheet else own, sheet, of_class)
    if stated:
        own = replace(own, curve=stated.outline, coefficients=(found.uniformity, found.curvature))
        soil = soil if sheet else replace(own, system=_system_for(stated, soil.system))
    of_class += sources.get("loss_on_ignition", ()) if soil.system.organic else ()
    named, checks = SystemClass(), list[Check]()
    if joined.curve or peat or (stated and not sheet):
        own = replace(own, system=soil.system, loss_on_ignition=soil.loss_on_ignition)
        named, checks = classify_in_system(own)
    if sheet:
        tested, named = named, classify_in_system(soil)[0]
        checks, of_class = list(_other_class(tested, named, soil)), (sheet, *sheet.linked_tests)
    of_state = (*of_limits, *sources.get("water_content", ()))
    return SoilResult(
        **results_in(named, measured, found),
        **results_in(plasticity.plasticity_of(limits, measured.water_content, found.clay)),
        grading_step=joined.step,
        points=gradation.points_of(joined.curve) if joined.curve else (),
        curve=joined.curve,
        bounds=joined.bounds,
        soil=soil,
        unasked=named.repeated,
        digits=_digits(sources),
        sources={
            **sources,
            **dict.fromkeys(("points", "grading_step", *outputs_of(Gradation)), joined.tests),
            **dict.fromkeys(outputs_of(SystemClass), of_class),
            **dict.fromkeys(outputs_of(Plasticity), of_limits),
            **dict.fromkeys(
                ("natural_water_content", "liquidity_index", "consistency_index"), of_state
            ),
            "activity": (*of_limits, *joined.tests),
        },
        checks=(
            *joined.checks,
            *_on_stated(stated),
            *checks,
            *on_system,
            *(_other_bounds(joined, soil.system) if named.group_symbol else ()),
            *_several_tests(tests, sources | {"fines": joined.tests, "clay": joined.tests[1:]}),
            *_specimens_apart((*of_state, *joined.tests)),
            *(_unsound_class(of_class) if named.group_symbol else ()),
        ),
    )


def _with_system(
    soil: SoilProperties, sheet: Test | None, tests: Sequence[Test]
) -> tuple[SoilProperties, list[Check]]:
    """The soil in the system of the first test that names its standard or, if none does, of the
    first test. A classification sheet comes first, then the grading, then the limits."""
    if sheet and (
        not sheet.standard_assumed or cast("Classification", sheet.readings).has_fractions
    ):
        return soil, []
    deciding = [test for test in (sheet, *tests) if test and test.name != "visual description"]
    deciding = [test for test in deciding if not test.stands_for]
    first = min(deciding, key=lambda test: test.standard_assumed, default=None)
    soil = replace(soil, system=_system(first) if first else UNIFIED)
    unified = replace(soil, system=UNIFIED)
    if soil.peat or soil.part(soil.system.sizes) or not unified.part(ASTM):
        return soil, []
    message = _("The class is by {used}, since {system} needs the percentage that passes {size}.")
    size, system = Measure(soil.system.sizes.fines, MM), soil.system.name
    return unified, [
        note("class_by_astm_sizes", message, used=UNIFIED.name, system=system, size=size)
    ]


def _system(test: Test) -> ClassSystem:
    """A grading test has no system of its own, and takes that of the body behind its standard."""
    if test.name == "classification":
        return _classified(test).soil.system
    if test.name == "atterberg limits":
        return cast("AtterbergLimitsResult", test.result).system
    # A laboratory's own standard has a name of its own, but the rules of the one it is based on.
    names = (test.standard or "", *(outcome.rule.standard for outcome in test.rules))
    return _system_with(_graded(test).bounds, names)


def _system_with(sizes: FractionSizes, standards: Sequence[str]) -> ClassSystem:
    fitting = {_body(one.name): one for one in systems.SYSTEMS if one.sizes.sand == sizes.sand}
    usual = systems.ISO if sizes.sand == systems.ISO.sizes.sand else UNIFIED
    return next((fitting[body] for body in map(_body, standards) if body in fitting), usual)


def _system_for(stated: StatedGrading, of_limits: ClassSystem) -> ClassSystem:
    """Fractions by one system's sizes give no class in another's."""
    if of_limits is not UNIFIED and of_limits.sizes.sand == stated.bounds.sand:
        return of_limits
    typed = stated.test.header.standard or ""
    named = marked.assumed if (marked := assumption_in(typed)) else typed
    return _system_with(stated.bounds, [re.sub(r"(?=\d)", " ", named).upper()])


def _on_stated(stated: StatedGrading | None) -> Iterator[Check]:
    if stated:
        message = _("The sample's fractions are as stated, with no grading curve behind them.")
        yield note("as_stated", message)


def _body(standard: str) -> str:
    return standard.partition(" ")[0]


def _digits(sources: Mapping[str, tuple[Test, ...]]) -> dict[str, Digits]:
    """The sample reports its limits as their tests do."""
    return {
        name: digits[name]
        for name in ("liquid_limit", "plastic_limit", "plasticity_index")
        for test in sources.get(name) or sources.get("liquid_limit", ())
        if name in (digits := test.result_as(Result).digits or {})
    }


def _classified(sheet: Test) -> "ClassificationResult":
    return cast("ClassificationResult", sheet.result)


def _described(test: Test) -> "VisualDescriptionResult":
    return cast("VisualDescriptionResult", test.result)


def _graded(test: Test) -> "SieveResult | HydrometerResult":
    return cast("SieveResult | HydrometerResult", test.result)


def _first(tests: Sequence[Test], kind: str, name: str) -> Test | None:
    """The soundest test of a kind that gives a result."""
    return next((t for t in tests if t.name == kind and getattr(t.result, name) is not None), None)


def _joined(tests: Sequence[Test], sheet: Test | None) -> _Curve:
    sieve = _first(tests, "sieve", "curve")
    if sieve and len(_graded(sieve).curve.sizes) == 1:  # washing alone gives way to a whole curve
        sieves = (test for test in tests if test.name == "sieve" and test.status != "repeat")
        sieve = max(sieves, key=lambda test: len(_graded(test).curve.sizes), default=sieve)
    # Any sedimentation test says whether its percentages are of the whole soil.
    hydrometer = next((t for t in tests if getattr(t.result, "of_whole_soil", False)), None)
    if sieve and hydrometer:
        coarse, fine = _graded(sieve).curve, _graded(hydrometer).curve
        step = gradation.step_between(coarse, fine)
        checks = tuple(gradation.grading_step(coarse, step))
        return _Curve(coarse.joined(fine), _graded(sieve).bounds, (sieve, hydrometer), step, checks)
    # A classification sheet's own curve, unless it only states fractions, stands for a sieve test.
    stated = cast("Classification", sheet.readings) if sheet else None
    if not sieve and sheet and stated and (stated.sieves or stated.named_sieves):
        soil = _classified(sheet).soil
        return _Curve(soil.curve, soil.system.sizes, (sheet, *filter(None, [hydrometer])))
    if only := sieve or hydrometer:
        return _Curve(_graded(only).curve, _graded(only).bounds, (only,))
    return _Curve()


def _measured(
    tests: Sequence[Test], sheet: Test | None
) -> tuple[ConsistencyLimits, _Measured, dict[str, tuple[Test, ...]]]:
    # Both limits come from one test, if any has both.
    verdict = _first(tests, "atterberg limits", "non_plastic")
    tests = [verdict, *tests] if verdict else tests
    sources_used = {
        name: test for name, kind in _KINDS.items() if (test := _first(tests, kind, name))
    }
    values = {name: getattr(test.result, name) for name, test in sources_used.items()}
    tested = cast("AtterbergLimitsResult", verdict.result) if verdict else None
    non_plastic = bool(tested and tested.non_plastic)
    if verdict and tested and non_plastic:
        sources_used["plastic_limit"], values["plastic_limit"] = (
            verdict,
            tested.plastic_limit,
        )
    if sheet:
        stated: ConsistencyLimits = _classified(sheet).soil.limits
        for name, value in (("liquid_limit", stated.liquid), ("plastic_limit", stated.plastic)):
            if name not in sources_used and (value is not None or stated.non_plastic):
                sources_used[name], values[name] = sheet, value
                non_plastic |= stated.non_plastic and verdict is None
    dried = values.pop("oven_dried_liquid_limit", None)
    sources: dict[str, tuple[Test, ...]] = {name: (test,) for name, test in sources_used.items()}
    liquid, plastic = values.get("liquid_limit"), values.get("plastic_limit")
    limits = ConsistencyLimits.of(liquid, plastic, dried, _digits(sources))
    limits = replace(limits, non_plastic=True) if non_plastic else limits
    return limits, _Measured(**values), sources


def _other_class(tested: SystemClass, stated: SystemClass, own: SoilProperties) -> Iterator[Check]:
    """The class from the tests, against that from a classification sheet and its `own` soil."""
    knows_more = own.peat or own.limits.organic or own.coefficients is not None
    symbol = stated.group_symbol
    if symbol and tested.group_symbol not in (None, symbol) and not knows_more:
        yield warning(
            "class_disagrees",
            _(
                "The classification sheet gives {stated}, but the sample's other tests give "
                "{found}. Check the values on that sheet, or leave them empty."
            ),
            stated=symbol,
            found=tested.group_symbol,
        )


def _other_bounds(joined: _Curve, system: ClassSystem) -> Iterator[Check]:
    """Beside fractions by other sizes, a class can look wrong: SW with 60 % gravel."""
    if joined.curve is None or joined.bounds.sand == system.sizes.sand:
        return
    found = gradation.gradation_of(joined.curve, system.sizes)
    if found.gravel is None or found.fines is None:
        return
    gravel, fines = Measure(found.gravel, "%", TENTH), Measure(found.fines, "%", TENTH)
    if system.sizes == ASTM:
        message = _(
            "The class counts {gravel} of gravel, from 4.75 mm, and {fines} of fines, under "
            "0.075 mm. The fractions shown are by the sizes of ISO and BS."
        )
        yield note("class_by_astm_sizes", message, gravel=gravel, fines=fines)
    else:
        message = _(
            "The class counts {gravel} of gravel, from 2 mm, and {fines} of fines, under "
            "0.063 mm. The fractions shown are by the sizes of ASTM."
        )
        yield note("class_by_iso_sizes", message, gravel=gravel, fines=fines)


def _several_tests(
    tests: Sequence[Test], sources: Mapping[str, tuple[Test, ...]]
) -> Iterator[Check]:
    """Says which test was used where the sample has several of a kind."""
    said: dict[Test, Check] = {}
    for name, used in (
        (name, sources_used[0]) for name, sources_used in sources.items() if sources_used
    ):
        ours = getattr(used.result, name, None)
        for other in (test for test in tests if test.name == used.name and test is not used):
            if ours is None or (theirs := getattr(other.result, name)) is None:
                continue
            output = outputs_of(type(used.result))[name]
            allowed = max(AGREEMENT * ours, 1) if output.unit else GRAVITY_AGREEMENT
            far = abs(ours - theirs) > allowed and other.status != "repeat"
            if other not in said or (far and said[other].level == "note"):
                said[other] = (warning if far else note)(
                    "several_tests",
                    _(
                        'For "{label}" the sample takes {ours} from {used}, and not {theirs} from '
                        "{other}. If these are two samples, give each its own name."
                    ),
                    label=output.label,
                    ours=Measure(ours, output.unit, Figures(3)),
                    used=used.source.short,
                    theirs=Measure(theirs, output.unit, Figures(3)),
                    other=other.source.short,
                )
    yield from said.values()


def _specimens_apart(tests: Sequence[Test]) -> Iterator[Check]:
    stated = [depth for test in tests if (depth := test.header.specimen_depth) is not None]
    if stated and denoised(max(stated) - min(stated)) > depths.SAME_SOIL:
        message = _(
            "The sample's results join specimens from {top} to {bottom}, which may be different "
            "soils."
        )
        top, bottom = Measure(min(stated), "m"), Measure(max(stated), "m")
        yield note("specimens_apart", message, top=top, bottom=bottom)


def _unsound_class(tests: Sequence[Test]) -> Iterator[Check]:
    for test in dict.fromkeys(tests):
        if test.status == "repeat":
            message = _("The class rests on the {test} test in {source}, which must be repeated.")
            yield warning("class_unsound", message, test=test.name, source=test.source.short)


def charts(found: SoilResult) -> list[Chart]:
    """One sample's joined curve, plasticity chart and texture triangle, as far as it has them."""
    soil = SoilProperties(found.curve, found.soil.limits, system=found.soil.system)
    return list(class_charts(soil, found.bounds))


def grading_curves(soils: Sequence[tuple[str, SoilResult]]) -> Chart | None:
    """The curves of many samples, each with its name; None if none has one."""
    graded = [(name, found.curve, found.bounds) for name, found in soils if found.curve]
    traces = [gradation.grading_trace(curve, name, n) for n, (name, curve, _b) in enumerate(graded)]
    return gradation.grading_chart(traces, graded[0][2]) if graded else None


def plasticity_chart(soils: Sequence[tuple[str, SoilResult]]) -> Chart | None:
    """Many samples on one chart, each with its name; None if none is plastic.

    The lines are those of the samples' system or, if they have several, the Unified ones.
    """
    used = {found.soil.system for _name, found in soils}
    zones = (used.pop() if len(used) == 1 else UNIFIED).zones
    return plasticity.plasticity_chart([(name, found.soil.limits) for name, found in soils], zones)
