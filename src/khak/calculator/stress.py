"""Total, pore and effective stress down a layered profile, and safety against boiling and heave."""

from collections.abc import Iterator
from dataclasses import replace

import numpy as np

from khak.calculator.ground import UP, HeavyLayer, Water
from khak.calculator.layers import layer_names
from khak.calculator.topic import DIGITS, Topic, known
from khak.core.charts import Axis, Chart, Trace
from khak.core.checks import Check, Refusal, note, warning
from khak.core.readings import table
from khak.core.record import Record
from khak.core.results import Result, result, rows
from khak.core.rounding import HUNDREDTH, TENTH, Measure
from khak.core.text import _
from khak.mechanics.stresses import Ground, Stresses, critical_gradient


class Profile(Water):
    depth: float | None = known(
        "z", _("depth"), "m", _("At which the stresses are wanted."), least=0, two_numbers="range"
    )
    excavation: float | None = known(
        "z_e", _("excavation depth"), "m", _("Of a wide, dry cut above an aquifer."), least=0
    )
    layers: tuple[HeavyLayer, ...] = table(_("Layers"), HeavyLayer)


class AtDepth(Record):
    depth: float | None = result(_("depth"), "m", HUNDREDTH)
    total_stress: float | None = result(_("total stress"), "kPa", TENTH, equation="σ = Σ ρ g H")
    pore_pressure: float | None = result(_("pore pressure"), "kPa", TENTH, equation="u = γ_w h_p")
    effective_stress: float | None = result(
        _("effective stress"), "kPa", TENTH, equation="σ′ = σ − u", headline=True
    )


class Safety(Record):
    critical_gradient: float | None = result(
        _("critical gradient"), "", DIGITS, equation="i_c = (ρ_sat − ρ_w) / ρ_w"
    )
    safety_against_boiling: float | None = result(
        _("safety against boiling"), "", HUNDREDTH, equation="F = i_c / i"
    )
    heave_depth: float | None = result(
        _("depth at which a cut's floor heaves"),
        "m",
        HUNDREDTH,
        how=_("Where the soil left above an aquifer weighs no more than its water pushes."),
    )
    safety_against_heave: float | None = result(
        _("safety against heave"), "", HUNDREDTH, equation="F = σ / u"
    )


class ProfileResult(Result, AtDepth, Safety):
    points: tuple[AtDepth, ...] = rows(_("Stresses"), AtDepth)
    layers: tuple[HeavyLayer, ...] = ()


def reduce(given: Profile) -> ProfileResult:
    layers, checks = given.layers or (HeavyLayer(),), list[Check]()
    if len(layers) == 1 and layers[0].thickness is None:  # one soil, as deep as need be
        if not given.depth:
            return _soil_alone(given, layers[0])
        layers = (layers[0].changed(thickness=given.depth),)
    ground = given.ground(layers, checks)
    depth = ground.boundaries[-1] if given.depth is None else given.depth
    if max(depth, given.excavation or 0) > ground.boundaries[-1] + 1e-9:
        message = _("The layers end at {base}. Add layers, or ask for a smaller depth.")
        raise Refusal("impossible_value", message, base=Measure(ground.boundaries[-1], "m"))
    points, wanted = ground.profile(), ground.at(depth)
    if quick := next((point for point in points if point.effective < -1e-6), None):
        message = _(
            "At {depth} the water pushes harder than the ground weighs: it would boil or heave."
        )
        checks.append(
            warning("negative_effective_stress", message, depth=Measure(quick.depth, "m"))
        )
    checks.append(note("level_ground", _("Stresses are under level ground of wide extent.")))
    critical = min(critical_gradient(s.saturated_density) for s in ground.strata if s.head is None)
    heave_depth, against_heave = _heave(ground, given.excavation)
    return ProfileResult(
        **vars(_at_depth(wanted)),
        critical_gradient=critical if given.flow == UP else None,
        safety_against_boiling=critical / -ground.gradient if ground.gradient < 0 else None,
        heave_depth=heave_depth,
        safety_against_heave=against_heave,
        points=tuple(map(_at_depth, points)),
        layers=layers,
        checks=tuple(dict.fromkeys(checks)),
    )


def _soil_alone(given: Profile, layer: HeavyLayer) -> ProfileResult:
    checks: list[Check] = []
    values = layer.phases(checks)
    if (saturated := values.get("saturated_density")) is None:
        raise layer.missing("thickness", "saturated_density")
    if given.gradient and not given.flow:
        raise given.missing("flow")
    critical = critical_gradient(saturated)
    safety = critical / given.gradient if given.gradient and given.flow == UP else None
    return ProfileResult(
        critical_gradient=critical, safety_against_boiling=safety, checks=tuple(checks)
    )


def _at_depth(point: Stresses) -> AtDepth:
    return AtDepth(
        depth=point.depth,
        total_stress=point.total,
        pore_pressure=point.pore,
        effective_stress=point.effective,
    )


def _heave(ground: Ground, excavation: float | None) -> tuple[float | None, float | None]:
    """Where a dry cut's floor lifts, and the safety of a given cut, by the worst aquifer."""
    points = replace(ground, surcharge=0.0).profile()
    depths, weights = [p.depth for p in points], [p.total for p in points]
    lifts, safeties = [], []
    for top, stratum in zip(ground.boundaries, ground.strata, strict=False):
        if stratum.head:
            cover, push = float(np.interp(top, depths, weights)), ground.at(top).pore
            lifts.append(float(np.interp(cover - push, weights, depths)))
            if excavation is not None:
                safeties.append(
                    max(cover - float(np.interp(excavation, depths, weights)), 0) / push
                )
    return min(lifts, default=None), min(safeties, default=None)


def charts(found: ProfileResult) -> Iterator[Chart]:
    if not found.points:
        return
    depths, totals, pores, effectives = np.array([list(vars(p).values()) for p in found.points]).T
    across = [
        min(pores.min(), effectives.min(), 0),
        1.05 * max(totals.max(), effectives.max(), pores.max()),
    ]
    faces = np.cumsum([layer.need("thickness") for layer in found.layers])[:-1]
    yield Chart(
        "stress-profile",
        _("Stresses with depth"),
        Axis(_("stress"), "kPa", low=across[0], high=across[1]),
        Axis(_("depth"), "m", low=0, high=depths[-1], reverse=True),
        [
            *(Trace("guide", across, [face, face]) for face in faces),
            Trace("joined", totals, depths, _("total stress")),
            Trace("joined", pores, depths, _("pore pressure"), 1),
            Trace("joined", effectives, depths, _("effective stress"), 2),
        ],
        layer_names(found.layers, [across[1]] * len(found.layers)),
    )


TOPIC = Topic(
    name=_("stress"),
    title=_("Stresses in the ground"),
    readings=Profile,
    result=ProfileResult,
    reduce=reduce,
    charts=charts,
    examples=(
        "thickness=2m,6m rho=1.7,1.9 z_w=4m h_c=2m",
        "z=2m rho_sat=2.1 z_w=0m i=0.5 flow=up",
        "thickness=7.5m,2m w=40%,25% Gs=2.7,2.65 head=,4.5m z_e=4m",
    ),
)
