"""Borrow and fill, water to add, compaction and the shrinkage of clay."""

from typing import Any

from khak.calculator.phase import unusual_values
from khak.calculator.relations import Relation, Solver
from khak.calculator.topic import Topic, answers, known
from khak.core.readings import Readings, fields_of
from khak.core.text import _
from khak.mechanics import compactness, earthworks, phases


class Earthworks(Readings):
    fill_volume: float | None = known("V", _("fill volume"), "m3", above=0)
    void_ratio: float | None = known("e", _("void ratio"), "", _("Of the fill."), above=0)
    porosity: float | None = known("n", _("porosity"), "%", _("Of the fill."), above=0, most=99)
    dry_density: float | None = known(
        "rho_d", _("dry density"), "Mg/m3", _("Of the fill."), above=0
    )
    specific_gravity: float | None = known(
        "Gs", _("specific gravity"), "", above=1, ratio_to_water=True
    )
    dry_mass: float | None = known("Ms", _("dry mass"), "kg", above=0)
    water_content: float | None = known(
        "w", _("water content"), "%", _("Of the soil as it is now, or in the borrow."), least=0
    )
    target_water_content: float | None = known("w_t", _("target water content"), "%", least=0)
    target_saturation: float | None = known(
        "S", _("target saturation"), "%", _("Of the fill."), least=0, most=100
    )
    water_to_add: float | None = known("Mw", _("water to add"), "kg")
    borrow_volume: float | None = known("V_b", _("borrow volume"), "m3", above=0)
    borrow_void_ratio: float | None = known("e_b", _("borrow void ratio"), "", above=0)
    borrow_density: float | None = known("rho_b", _("borrow bulk density"), "Mg/m3", above=0)
    borrow_dry_density: float | None = known("rho_db", _("borrow dry density"), "Mg/m3", above=0)
    max_dry_density: float | None = known("rho_max", _("max dry density"), "Mg/m3", above=0)
    min_dry_density: float | None = known("rho_min", _("min dry density"), "Mg/m3", above=0)
    relative_compaction: float | None = known("RC", _("relative compaction"), "%", above=0)
    max_void_ratio: float | None = known("e_max", _("max void ratio"), "", above=0)
    min_void_ratio: float | None = known("e_min", _("min void ratio"), "", above=0)
    relative_density: float | None = known("Dr", _("relative density"), "%")
    zero_air_voids_density: float | None = known(
        "rho_zav", _("dry density at zero air voids"), "Mg/m3", above=0
    )
    zero_air_voids_unit_weight: float | None = known(
        "gamma_zav", _("dry unit weight at zero air voids"), "kN/m3", above=0
    )
    rammer_mass: float | None = known("m_r", _("rammer mass"), "g", typed_in="kg", above=0)
    drop: float | None = known("h", _("drop"), "mm", above=0)
    layers: float | None = known("n_l", _("layers"), "", above=0)
    blows: float | None = known("n_b", _("blows per layer"), "", above=0)
    mould_volume: float | None = known("V_m", _("mould volume"), "cm3", above=0)
    energy: float | None = known("energy", _("compaction energy"), "kJ/m3", above=0)
    liquid_limit: float | None = known("LL", _("liquid limit"), "%", above=0)
    plastic_limit: float | None = known("PL", _("plastic limit"), "%", above=0)
    shrinkage_limit: float | None = known("SL", _("shrinkage limit"), "%", above=0)
    volume_at_liquid_limit: float | None = known(
        "V_LL", _("volume at liquid limit"), "cm3", above=0
    )
    volume_at_plastic_limit: float | None = known(
        "V_PL", _("volume at plastic limit"), "cm3", above=0
    )
    dry_volume: float | None = known("V_d", _("dry volume"), "cm3", above=0)


def _by_void_ratios(void_ratio: float, loosest: float, densest: float) -> float:
    """The specific gravity cancels, so any will do."""
    return _by_densities(*(phases.dry_density(e, 1.0) for e in (void_ratio, loosest, densest)))


def _by_densities(dry_density: float, loosest: float, densest: float) -> float:
    if loosest >= densest:
        raise ValueError("the loosest state must be looser than the densest")
    return compactness.relative_density(dry_density, loosest, densest)


# fmt: off
RELATIONS = (
    Relation("porosity", "void_ratio", phases.porosity, "n = e / (1 + e)"),
    Relation("dry_density", "void_ratio specific_gravity", phases.dry_density,
             "rho_d = Gs ρ_w / (1 + e)"),
    Relation("borrow_dry_density", "borrow_void_ratio specific_gravity", phases.dry_density,
             "rho_db = Gs ρ_w / (1 + e_b)"),
    Relation("borrow_dry_density", "borrow_density water_content", phases.dry,
             "rho_db = rho_b / (1 + w)"),
    Relation("relative_compaction", "dry_density max_dry_density", compactness.relative_compaction,
             "RC = rho_d / rho_max"),
    Relation("relative_density", "dry_density min_dry_density max_dry_density", _by_densities,
             "Dr = rho_max (rho_d − rho_min) / (rho_d (rho_max − rho_min))"),
    Relation("relative_density", "void_ratio max_void_ratio min_void_ratio", _by_void_ratios,
             "Dr = (e_max − e) / (e_max − e_min)"),
    Relation("dry_mass", "fill_volume dry_density", earthworks.dry_mass, "Ms = rho_d V"),
    Relation("dry_mass", "borrow_volume borrow_dry_density", earthworks.dry_mass,
             "Ms = rho_db V_b"),
    Relation("borrow_volume", "fill_volume void_ratio borrow_void_ratio", earthworks.borrow_volume,
             "V_b = V (1 + e_b) / (1 + e)"),
    Relation("target_saturation", "target_water_content void_ratio specific_gravity",
             phases.saturation, "S e = w_t Gs"),
    Relation("water_to_add", "dry_mass water_content target_water_content", earthworks.water_to_add,
             "Mw = Ms (w_t − w)"),
    Relation("zero_air_voids_density", "water_content specific_gravity", phases.dry_density_at,
             "rho_zav = Gs ρ_w / (1 + w Gs)"),
    Relation("zero_air_voids_unit_weight", "zero_air_voids_density", phases.unit_weight,
             "gamma_zav = rho_zav g"),
    Relation("energy", "rammer_mass drop layers blows mould_volume", earthworks.compaction_energy,
             "energy = m_r g h n_l n_b / V_m"),
    Relation("volume_at_plastic_limit",
             "plastic_limit liquid_limit shrinkage_limit volume_at_liquid_limit dry_volume",
             earthworks.volume_at_water_content, "V_PL = V_d + (V_LL − V_d) (PL − SL) / (LL − SL)"),
)
# fmt: on
Answers = answers(fields_of(Earthworks))


def reduce(given: Earthworks) -> Any:
    solver = Solver(given, RELATIONS)
    solver.solve()
    checks = (*solver.checks(), *unusual_values(solver.values))
    return Answers(**solver.values, steps=tuple(solver.steps), checks=checks)


TOPIC = Topic(
    name=_("earthworks"),
    title=_("Borrow, fill and compaction"),
    readings=Earthworks,
    result=Answers,
    reduce=reduce,
    examples=(
        "V=12000m3 e=0.7 e_b=1.0",
        "V=20m3 n=39% Gs=2.67 w=15% S=80%",
        "V=1m3 RC=95% rho_max=1.8 rho_b=1.68 w=5%",
        "LL=120% PL=45% SL=15% V_LL=40cm3 V_d=20cm3",
    ),
)
