"""Permeability of granular soil under a constant head: ASTM D2434."""

from collections.abc import Iterator
from statistics import fmean

from khak.core.charts import Chart
from khak.core.checks import Check, Refusal, warning
from khak.core.method import Method
from khak.core.readings import quantity, table
from khak.core.rounding import WHOLE, Figures, Measure, denoised
from khak.core.text import _
from khak.core.units import convert
from khak.mechanics import seepage
from khak.mechanics.specimens import circle_area
from khak.mechanics.water import water_density
from khak.methods.flow import shared
from khak.methods.flow.shared import FlowTrial, MeasuredFlow, PermeabilityResult, Permeameter
from khak.methods.flow.summary import summarise
from khak.methods.shared import particles, quantities, redundant
from khak.methods.shared.for_the_record import not_needed
from khak.methods.shared.replicates import reduce_trials

# Largest particle (mm), and the least diameter (mm) with little and with much coarse soil.
LEAST_DIAMETER = {9.5: (76, 114), 19: (152, 229)}
MUCH_COARSE = 35  # %
MOST_OPEN = 0.02  # m/s for each mm2 of the particle size squared: twice Hazen's estimate


class ConstantHeadTrial(FlowTrial):
    head: float | None = quantities.head(
        _("The difference between the two water levels."),
        also=(
            "head loss",
            "head difference",
            "اختلاف هد",
            "بار آبی",
        ),
        symbol="h",
    )
    water_collected: float | None = quantity(
        _("water collected"),
        "cm3",
        _("What flowed out in the time."),
        also=("volume collected", "outflow", "volume", "water volume", "volume of water", "حجم آب"),
        symbol="V",
        least=0,
    )
    mass_collected: float | None = quantity(
        _("mass collected"),
        "g",
        _("The water that flowed out, weighed in place of measured."),
        also=("mass of water",),
        above=0,
        off_template=True,
    )
    flow_rate: float | None = quantity(
        _("flow rate"),
        "cm3/s",
        _("In place of the water collected and the time."),
        also=("rate of flow", "discharge", "دبی"),
        above=0,
        off_template=True,
    )
    upper_manometer: float | None = quantity(
        _("upper manometer"),
        "mm",
        _("The higher water level, in place of the head."),
        also=("manometer 1",),
        off_template=True,
        instrument="rule",
    )
    lower_manometer: float | None = quantity(
        _("lower manometer"),
        "mm",
        _("The lower water level, on the same scale."),
        also=("manometer 2",),
        off_template=True,
        instrument="rule",
    )


class ConstantHead(Permeameter):
    manometer_spacing: float | None = quantity(
        _("manometer spacing"),
        "mm",
        _("Between the two outlets. Leave it empty if the head is lost over the whole specimen."),
        also=("distance between manometers",),
        above=0,
        usual=(25, 2000),
    )
    largest_particle: float | None = quantities.largest_particle()
    coarse_fraction: float | None = quantity(
        _("coarse fraction"),
        "%",
        _("The share coarser than 2 mm or, in soil with particles over 9.5 mm, than 9.5 mm."),
        least=0,
        most=100,
        instrument="",
        fact=True,
    )
    trials: tuple[ConstantHeadTrial, ...] = table(_("Trials"), ConstantHeadTrial, replicates=True)


def reduce(test: ConstantHead) -> PermeabilityResult:
    # Readings that add up from the start may begin with a row of zeros.
    runs = [run for run in test.trials if (run.time, run.water_collected) != (0, 0)]
    flows, unfinished = reduce_trials(runs or (ConstantHeadTrial(),), lambda run: _flow(test, run))
    checks = [*unfinished, *_diameter(test), *_no_spacing(test), *_unneeded(test)]
    checks += _too_open(test, fmean(flow.permeability for flow in flows.values()))
    return summarise(test, test.trials, list(flows.values()), *checks)


def _flow(test: ConstantHead, run: ConstantHeadTrial) -> MeasuredFlow:
    if run.water_collected is run.mass_collected is None and run.flow_rate:
        volume, time = run.flow_rate, 1.0
    elif run.water_collected is run.mass_collected is None and run.permeability:
        return MeasuredFlow(run=run, permeability=run.permeability)
    else:
        volume, time = _volume(run), run.duration()
        redundant.refuse_contradiction(
            run, "flow_rate", volume / time, allowed=0.05 * volume / time
        )
    head, path = _head(run), _path(test)
    found = seepage.constant_head_permeability(
        convert(volume, "cm3", "mm3"), path, test.cross_section(), head, time
    )
    gradient = seepage.hydraulic_gradient(head, path)
    return shared.flow_of(run, found, gradient)


def _volume(run: ConstantHeadTrial) -> float:
    if run.water_collected == 0:
        message = _("No water was collected. Exclude the row, and wait longer.")
        raise Refusal("impossible_value", message, run.cell("water_collected"))
    if run.mass_collected is None:
        if run.water_collected is None:
            raise run.missing("water_collected", "mass_collected", "permeability")
        return run.water_collected
    temperature = seepage.REFERENCE_TEMPERATURE if run.temperature is None else run.temperature
    weighed = run.mass_collected / water_density(temperature)
    redundant.refuse_contradiction(run, "water_collected", weighed, allowed=0.02 * weighed + 0.5)
    return run.water_collected or weighed


def _head(run: ConstantHeadTrial) -> float:
    if run.upper_manometer is run.lower_manometer is None:
        return run.need("head")
    head = run.need("upper_manometer") - run.need("lower_manometer")
    if head <= 0:
        message = _("The upper manometer must stand above the lower one. Check both readings.")
        raise Refusal("impossible_value", message, run.cell("upper_manometer"))
    redundant.refuse_contradiction(run, "head", head, allowed=1)
    return head


def _path(test: ConstantHead) -> float:
    """The length over which the head is lost."""
    if test.manometer_spacing is None:
        return test.need("length")
    if test.length and denoised(test.manometer_spacing) > denoised(test.length):
        message = _("The manometers are further apart than the specimen is long. Check both.")
        raise Refusal("impossible_value", message, test.cell("manometer_spacing"))
    return test.manometer_spacing


def _no_spacing(test: ConstantHead) -> Iterator[Check]:
    run = next((run for run in test.trials if run.cell("upper_manometer")), None)
    if run and test.manometer_spacing is None:
        message = _(
            "The manometers were taken to span the whole specimen. If they are closer, the "
            'permeability is too high in proportion. Enter "manometer spacing".'
        )
        yield warning("assumed", message, run.cell("upper_manometer"))


def _unneeded(test: ConstantHead) -> Iterator[Check]:
    heads = {run.cell("head") for run in test.trials if run.water_collected != 0}
    for run in test.trials:
        if run.water_collected == 0 and run.cell("head") not in heads:
            yield from not_needed(run, "head")
    rated = (
        r for r in test.trials if r.water_collected is r.mass_collected is None and r.flow_rate
    )
    yield from {check.cell: check for run in rated for check in not_needed(run, "time")}.values()


def _too_open(test: ConstantHead, permeability: float) -> Iterator[Check]:
    if (size := test.largest_particle) and permeability > MOST_OPEN * size**2:
        yield warning(
            "unusual_value",
            _(
                "The permeability is {found}, but soil with no particle over {size} cannot pass "
                "{most}. Check the units, and look for a leak along the wall."
            ),
            test.cell("largest_particle"),
            found=Measure(permeability, "m/s", Figures(2)),
            size=Measure(size, "mm"),
            most=Measure(MOST_OPEN * size**2, "m/s", Figures(2)),
        )


def _diameter(test: ConstantHead) -> Iterator[Check]:
    if test.largest_particle is None:
        return
    size = Measure(test.largest_particle, "mm")
    if not particles.passes(size.value, max(LEAST_DIAMETER)):
        yield warning(
            "particles_too_large",
            _("Particles reach {size}, but this test is for those up to {most}. Sieve them off."),
            test.cell("largest_particle"),
            size=size,
            most=Measure(max(LEAST_DIAMETER), "mm"),
        )
    elif test.diameter or test.area:
        least = particles.least_for(size.value, LEAST_DIAMETER)[
            denoised(test.coarse_fraction or 0) >= MUCH_COARSE
        ]
        if test.cross_section() < circle_area(least - 0.5):
            yield warning(
                "specimen_too_small",
                _("Soil with particles of {size} needs a permeameter {least} across. Use one."),
                test.cell("diameter", "area"),
                size=size,
                least=Measure(least, "mm", WHOLE),
            )


def charts(found: PermeabilityResult) -> Iterator[Chart]:
    yield from shared.velocity_chart(found)
    yield from shared.trial_chart(found)


METHOD = Method(
    name=_("constant head"),
    title=_("Constant head permeability"),
    standards=("ASTM D2434", "AASHTO T 215", "ISO 17892-11", "BS 1377"),
    readings=ConstantHead,
    result=PermeabilityResult,
    reduce=reduce,
    charts=charts,
    not_covered=_(
        "The head lost in the apparatus itself. Under every standard the result is for 20 C, "
        "and the specimen's size is checked by ASTM's rule."
    ),
)
