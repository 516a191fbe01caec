"""Phase relations: any sufficient set of knowns gives all the rest."""

import re
from collections.abc import Iterator, Mapping
from typing import Any, Unpack

from khak.calculator.topic import Derivation, Topic, answers, known
from khak.core.checks import Check, note, warning
from khak.core.readings import Options, Readings, fields_of
from khak.core.rounding import Measure
from khak.core.screening import unusual
from khak.core.text import _
from khak.mechanics.phase_solver import QUANTITIES, Equations, Phases, basis, solve_phases
from khak.methods.shared.quantities import USUAL_GRAVITY

USUAL = {"specific_gravity": USUAL_GRAVITY, "bulk_density": (0.3, 3.0), "dry_density": (0.05, 3.0)}
_ALSO = {
    "saturation": ("Sr", "degree of saturation"),
    "specific_gravity": ("G",),
    "bulk_density": ("density", "ρ", "wet density"),
    "dry_density": ("ρ_d",),
    "saturated_density": ("ρ_sat",),
    "unit_weight": ("γ",),
    "dry_unit_weight": ("γ_d",),
    "saturated_unit_weight": ("γ_sat",),
    "mass": ("wet mass", "wet soil"),
    "dry_mass": ("Md", "dry soil"),
}
# As the textbooks give them, the simplest first. They only explain: the solver finds the values.
_RELATIONS = (
    "gamma = rho g", "gamma_d = rho_d g", "gamma_sat = rho_sat g", "gamma_b = gamma_sat − ρ_w g",
    "n = e / (1 + e)", "M = Ms + Mw", "Mw = ρ_w Vw", "w = Mw / Ms", "M = Ms (1 + w)",
    "rho = M / V", "rho_d = Ms / V", "Ms = Gs ρ_w Vs", "V = Vs + Vv", "Vv = Vw + Va",
    "e = Vv / Vs", "n = Vv / V", "S = Vw / Vv", "S e = w Gs", "rho = rho_d (1 + w)",
    "rho_d = Gs ρ_w / (1 + e)", "rho_sat = (Gs + e) ρ_w / (1 + e)", "rho_sat = rho_d + n ρ_w",
    "rho = (Gs + S e) ρ_w / (1 + e)", "rho = rho_d + S n ρ_w", "A = n (1 − S)", "theta = n S",
    "theta = w rho_d / ρ_w", "w_sat = e / Gs", "rho_sat = rho + A ρ_w",
)  # fmt: skip
_NAMES = {quantity.symbol: name for name, quantity in QUANTITIES.items()}


def phase_known(name: str, **options: Unpack[Options]) -> Any:
    """A phase quantity as a reading, for any topic."""
    quantity = QUANTITIES[name]
    named: Options = {"also": (quantity.symbol, *_ALSO.get(name, ()))}
    return known(quantity.symbol, quantity.label, quantity.unit, **(named | options))


Knowns: Any = type(
    "Knowns",
    (Readings,),
    {name: phase_known(name) for name in QUANTITIES}
    | {"__annotations__": dict.fromkeys(QUANTITIES, float | None)},
)
Answers = answers(fields_of(Knowns))


def reduce(given: Readings) -> Any:
    knowns = {name: value for name in QUANTITIES if (value := getattr(given, name)) is not None}
    soil = solve_phases(**knowns)
    values = dict(soil.values)
    if not any(QUANTITIES[name].unit in ("g", "cm3") for name in knowns):  # "0 cm3 of air" is idle
        values = {n: v for n, v in values.items() if QUANTITIES[n].unit not in ("g", "cm3")}
    checks = (*_incomplete(soil), *unusual_values(values))
    return Answers(**values, steps=tuple(_steps(knowns, values)), checks=checks)


def unusual_values(values: Mapping[str, float]) -> Iterator[Check]:
    for name, (low, high) in USUAL.items():
        if not low <= values.get(name, low) <= high:
            quantity = QUANTITIES[name]
            yield unusual(quantity.label, values[name], quantity.unit, (low, high))
            return
    if values.get("saturation", 0) > 100 + 1e-9:
        message = _("The saturation comes to {found}; rounding of the knowns can explain that.")
        yield note("rounded_knowns", message, found=Measure(values["saturation"], "%"))


def _incomplete(soil: Phases) -> Iterator[Check]:
    if soil.wanting:
        yield warning(
            "too_few_knowns",
            _("These do not fix the soil. Give {count} more, chosen from: {lacking}."),
            count=soil.short_by,
            lacking=[QUANTITIES[name].symbol for name in soil.wanting],
        )


def _steps(knowns: Mapping[str, float], values: Mapping[str, float]) -> Iterator[Derivation]:
    """A way to each value that can be followed by hand."""
    reached = dict(knowns)
    while len(reached) < len(values):
        name, equation, given = next(_single_steps(reached, values), None) or _joint(
            knowns, reached, values
        )
        reached[name] = values[name]
        symbols = ", ".join(QUANTITIES[other].symbol for other in given)
        yield Derivation(quantity=QUANTITIES[name].label, equation=equation, given=symbols)


def _single_steps(
    reached: Mapping[str, float], values: Mapping[str, float]
) -> Iterator[tuple[str, str, list[str]]]:
    for relation in _RELATIONS:
        names = list(dict.fromkeys(_NAMES[w] for w in re.findall(r"\w+", relation) if w in _NAMES))
        given = [name for name in names if name in reached]
        unknown = [name for name in names if name not in reached]
        if len(unknown) != 1 or unknown[0] not in values:
            continue
        # With a zero in it, a relation may say nothing of its last term.
        if Equations({name: reached[name] for name in given}).value(unknown[0]) is not None:
            yield unknown[0], relation, given


def _joint(
    knowns: Mapping[str, float], reached: Mapping[str, float], values: Mapping[str, float]
) -> tuple[str, str, list[str]]:
    name = next(name for name in ("void_ratio", *values) if name in values and name not in reached)
    return name, _("several relations solved together"), list(basis(name, knowns))


TOPIC = Topic(
    name=_("phase"),
    title=_("Phase relations"),
    readings=Knowns,
    result=Answers,
    reduce=reduce,
    examples=("w=15% Gs=2.67 S=100%", "V=2245cm3 M=4176g w=19.05% Gs=2.7"),
)
