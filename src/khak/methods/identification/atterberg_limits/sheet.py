"""The readings and results of the Atterberg limits."""

from collections.abc import Sequence
from dataclasses import dataclass
from statistics import fmean
from typing import TYPE_CHECKING, Any, Self

from khak.core.checks import Check, Refusal
from khak.core.places import Cell
from khak.core.readings import Link, Readings, choice, quantity, table, text
from khak.core.record import Record
from khak.core.results import Result, result, rows
from khak.core.rounding import TENTH, THOUSANDTH, WHOLE
from khak.core.text import Text, _
from khak.methods.identification.atterberg_limits.devices import (
    CONE,
    CUP,
    LiquidLimitDevice,
    cone_named,
)
from khak.methods.identification.shared.quantities import passing_425
from khak.methods.shared import moisture, plasticity, quantities, redundant
from khak.methods.shared.moisture import Moisture
from khak.methods.shared.plasticity import NP, ConsistencyLimits, Plasticity, StatedLimits
from khak.methods.shared.quantities import reuse
from khak.methods.shared.replicates import NumberedTrial
from khak.methods.shared.soil_class.systems import ClassSystem

if TYPE_CHECKING:
    from khak.methods.identification.shared.suspension import SedimentationResult


def _linked_clay(_row: object, source: "SedimentationResult") -> float | None:
    clay = source.clay if source.of_whole_soil else None
    return clay if clay is not None and 0 <= clay <= 100 else None


LIQUID, PLASTIC, NATURAL = _("liquid"), _("plastic"), _("natural")
MULTIPOINT, ONE_POINT = _("multipoint"), _("one-point")
DROPS = ("penetration_1", "penetration_2", "penetration_3")


def _drop(label: Text, off_template: bool = False) -> Any:
    help = _("One of the drops into the same paste. Their mean stands for the penetration.")
    return quantity(label, "mm", help, above=0, off_template=off_template)


class LiquidLimitTrial(Moisture, NumberedTrial):
    blows: float | None = quantity(
        _("blows"), "", _("That closed the groove over 13 mm."), symbol="N", least=1, instrument=""
    )
    penetration: float | None = quantities.penetration(
        _("Of the fall cone in 5 s, in place of the blows."), above=0, off_template=True
    )
    penetration_1: float | None = _drop(_("penetration 1"))
    penetration_2: float | None = _drop(_("penetration 2"))
    penetration_3: float | None = _drop(_("penetration 3"), off_template=True)
    initial_dial: float | None = quantities.initial_dial(
        _("With the cone's tip on the soil. With the final dial, in place of the penetration."),
        off_template=True,
    )
    final_dial: float | None = quantity(
        _("final dial"), "mm", _("After the cone's fall."), off_template=True
    )

    @property
    def drops(self) -> dict[str, float]:
        """The cone's repeated penetrations in mm, by field."""
        return {name: depth for name in DROPS if (depth := getattr(self, name))}

    def with_penetration(self) -> Self:
        """The trial with the penetration from its drops, or from two dial readings."""
        trial = self
        if drops := self.drops:
            trial = trial._with_depth(fmean(drops.values()), self.cell(*drops))
        if self.final_dial is not None:
            depth = abs(self.final_dial - self.need("initial_dial"))  # a dial may run either way
            trial = trial._with_depth(depth, self.cell("final_dial"))
        return trial

    def _with_depth(self, depth: float, at: Cell | None) -> Self:
        redundant.refuse_contradiction(self, "penetration", depth, allowed=0.1)
        cells = {"penetration": at, **self.cells} if at else self.cells
        return self.changed(penetration=depth or None, cells=cells)

    @property
    def weighing(self) -> Cell | None:
        return self.cell("water_content" if self.tin_and_dry_soil is None else "tin_and_dry_soil")


@dataclass(frozen=True)
class FlowCurve:
    device: LiquidLimitDevice
    trials: Sequence[LiquidLimitTrial]
    readings: Sequence[float]
    water: Sequence[float]
    liquid_limit: float | None = None
    slope: float | None = None
    procedure: Text = MULTIPOINT
    factor: float | None = None  # of one point: the liquid limit over its water content
    checks: tuple[Check, ...] = ()

    @property
    def flow_index(self) -> float | None:
        return self.slope if self.device is CUP else None

    def water_at(self, reading: float) -> float:
        return (self.liquid_limit or 0) + (self.slope or 0) * self.device.straighten(reading)


class LimitTrial(LiquidLimitTrial):
    limit: str | None = choice(
        _("limit"),
        (LIQUID, PLASTIC, NATURAL),
        _("Which limit the row belongs to; natural for the soil as it came."),
        spellings={
            **dict.fromkeys(("LL", "liquid limit", "cup", "cone", "حد روانی"), LIQUID),
            **dict.fromkeys(("PL", "plastic limit", "thread", "حد خمیری"), PLASTIC),
        },
        starts_group=True,
        prefill=(LIQUID,) * 4 + (PLASTIC,) * 2,
    )

    water_content: float | None = reuse(
        LiquidLimitTrial, "water_content", choices=(NP,), spellings=plasticity.NP_SPELLINGS
    )

    @property
    def non_plastic(self) -> bool:
        """Whether NP stands in place of the water content. Such a row is no trial."""
        return isinstance(self.water_content, str)

    def kind(self) -> str:
        if self.limit is None and self.bare:
            raise self.missing("limit")
        if self.limit not in (None, LIQUID) and (self.blows or self.penetration):
            message = _("Only a liquid limit trial has blows or a penetration. Check this row.")
            raise Refusal("contradictory_values", message, self.cell("limit"))
        return self.limit or LIQUID

    @property
    def bare(self) -> bool:
        return self.blows is None and self.penetration is None

    @property
    def finished(self) -> bool:
        return self.water_content is not None or self.tin_and_dry_soil is not None


class AtterbergLimits(Readings, StatedLimits):
    natural_water_content: float | None = quantity(
        _("natural water content"),
        "%",
        _("For the liquidity index. If empty, it is taken from the sample's own test."),
        symbol="w_n",
        least=0,
        links=(Link("water content", "water_content"),),
    )
    clay: float | None = quantity(
        _("clay"),
        "%",
        _("Under 0.002 mm, for the activity. If empty, it is taken from the sample's grading."),
        least=0,
        most=100,
        links=(
            Link("hydrometer", _linked_clay),
            Link("pipette", _linked_clay),
            Link("sieve", "clay"),
        ),
        off_template=True,
    )
    liquid_limit_by_hand: float | None = quantity(
        _("liquid limit by hand"),
        "%",
        _("Read from a line of your own through the trials."),
        above=0,
        override=True,
        off_template=True,
    )
    passing_425: float | None = passing_425(
        _("The share of the soil on which the limits were found, for the report."),
        off_template=True,
    )
    device: str | None = choice(
        _("liquid limit device"),
        (CUP.name, CONE.name),
        _("If empty, it is taken from the standard's clause or from the readings."),
        spellings={"Casagrande": CUP.name, "fall cone": CONE.name, "cone penetrometer": CONE.name},
        off_template=True,
    )
    cone: str | None = text(
        _("cone"),
        _("80 g for the cone of 30°, or 60 g for that of 60°. If empty, it is the first."),
        also=("cone type", "type of cone", "cone mass", "نوع مخروط"),
        prose=True,
    )
    one_point_factor: float | None = quantity(
        _("one-point factor"),
        "",
        _("The liquid limit over the trial's water content, from a correlation of your own."),
        above=0,
        instrument="",
        override=True,
        off_template=True,
    )
    procedure: str | None = choice(
        _("liquid limit procedure"),
        (MULTIPOINT, ONE_POINT),
        _("If empty, it is taken from the standard's method or clause, or from the readings."),
        spellings={"multi point": MULTIPOINT, "flow curve": MULTIPOINT, "single point": ONE_POINT},
        off_template=True,
    )
    method: str | None = text(
        _("method"), _("For the record: the readings show which it was."), off_template=True
    )
    trials: tuple[LimitTrial, ...] = table(_("Trials"), LimitTrial, replicates=True)

    def named_cone(self) -> LiquidLimitDevice | None:
        return cone_named(self.cone, self.cell("cone")) if self.cone else None


class TrialResult(Record):
    limit: str = result(_("limit"))
    tin: str | None = result(_("tin"))
    blows: float | None = result(_("blows"), "", WHOLE)
    penetration: float | None = result(_("penetration"), "mm", TENTH)
    water_content: float = result(_("water content"), "%", TENTH, equation=moisture.EQUATION)


class _TwoLimits(Record):
    liquid_limit: float | None = result(
        _("liquid limit"),
        "%",
        WHOLE,
        how=_(
            "Where the best straight line through the trials has 25 blows on a log scale, 20 mm "
            "of the 80 g cone, or 10 mm of the 60 g cone on a log scale. From one point, its water "
            "content times the one-point factor."
        ),
        usual=plasticity.USUAL_LIQUID_LIMIT,
        headline=True,
    )
    plastic_limit: float | None = result(
        _("plastic limit"),
        "%",
        WHOLE,
        how=_("The mean of the trials."),
        usual=plasticity.USUAL_PLASTIC_LIMIT,
        headline=True,
    )


class _Extras(Record):
    chart_symbol: str | None = result(
        _("zone of the plasticity chart"), how=_("The group symbol of the fines alone.")
    )
    class_system: str | None = result(
        _("classification system"), how=_("The one whose plasticity chart gave the zone.")
    )
    uscs_chart_symbol: str | None = result(_("zone of the USCS chart"), working=True)
    liquid_limit_method: str | None = result(_("liquid limit method"))
    one_point_factor: float | None = result(
        _("one-point factor"),
        "",
        THOUSANDTH,
        how=_(
            "In the cup, (N / 25)^b with the standard's exponent b. For the cone, from the table "
            "by water content and penetration, straight between whole millimetres."
        ),
    )
    flow_index: float | None = result(
        _("flow index"),
        "%",
        TENTH,
        how=_("The fall in water content over a tenfold rise in blows."),
    )
    oven_dried_liquid_limit: float | None = result(_("oven dried liquid limit"), "%", WHOLE)
    estimated_shrinkage_limit: float | None = result(
        _("shrinkage limit from the chart"),
        "%",
        WHOLE,
        how=_("Where a line from the meeting of the A- and U-lines through the soil has PI = 0."),
    )


class AtterbergResult(Result, _TwoLimits, Plasticity, _Extras):
    trials: tuple[TrialResult, ...] = rows(_("Trials"), TrialResult)
    limits: ConsistencyLimits
    system: ClassSystem
    flow: FlowCurve | None
