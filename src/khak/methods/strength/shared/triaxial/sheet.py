"""The readings of the three triaxial tests."""

from typing import Any

from khak.core.readings import Series, choice, flag, quantity, table, text
from khak.core.text import _
from khak.core.units import Array
from khak.methods.shared import quantities
from khak.methods.shared.consolidation_stage import (
    ConsolidationReadings,
    consolidation_table,
    pore_pressure,
)
from khak.methods.shared.saturation import SaturationStep
from khak.methods.shared.time_stage import TimeOverrides
from khak.methods.strength import COMPRESSION, EXTENSION
from khak.methods.strength.shared import envelopes, loading
from khak.methods.strength.shared.cylinder import CompressionReadings, CompressionTest, Cylinder

MAX_DEVIATOR, MAX_RATIO = _("max deviator"), _("max stress ratio")
ISOTROPIC, ANISOTROPIC, AT_REST = _("isotropic"), _("anisotropic"), _("K0")
USUAL_PRESSURE = (0.0, 20_000.0)  # kPa


def cell_pressure() -> Any:
    return quantities.cell_pressure(
        _("During shearing, back pressure included."),
        symbol="σ_3",
        least=0,
        usual=USUAL_PRESSURE,
        starts_group=True,
    )


class Pressures(Series):
    deviator_stress: Array | None = quantity(
        _("deviator stress"),
        "kPa",
        _("On the corrected area, in place of the load. On a single row, at failure."),
        off_template=True,
    )
    major_stress: Array | None = quantity(
        _("major principal stress"),
        "kPa",
        _("The total one, cell pressure included, in place of the deviator stress."),
        off_template=True,
    )
    pore_pressure: Array | None = pore_pressure(off_template=True)
    excess_pore_pressure: Array | None = quantities.excess_pore_pressure(
        _("Above the back pressure, in place of the pore pressure."),
        off_template=True,
    )
    measured_cell_pressure: Array | None = quantity(
        _("measured cell pressure"),
        "kPa",
        _("At each reading, where it is logged or does not stay constant."),
        off_template=True,
    )


class ShearReadings(CompressionReadings, Pressures):
    pass


class Specimen(Cylinder):
    specimen: str = loading.specimen_name()
    cell_pressure: float | None = cell_pressure()
    direction: str | None = choice(
        _("loading"),
        (COMPRESSION, EXTENSION),
        _(
            "Compression, if empty. In extension the specimen lengthens and the cell pressure is "
            "the major stress; its loads and strains may have either sign."
        ),
        spellings={"کششی": EXTENSION, "کشش": EXTENSION, "فشاری": COMPRESSION},
        cues={
            EXTENSION: r"\b(in|triaxial|(un)?drained|c[ud]) extension|extension triax"
            r"|(^|[,;(] ?)extension( test| stage|\)|$)|\bc(i|a|k[0o])[ud]e\b|کششی|اتساعی"
        },
    )
    stage: str | None = text(
        _("stage"), _("Its number, in a multistage test."), starts_group=True, off_template=True
    )
    membrane_correction: float | None = quantity(
        _("membrane correction"),
        "kPa",
        _("At failure, as read from the standard's curve, in place of the membrane's modulus."),
        least=0,
        usual=(0, 15),
        instrument="",
        off_template=True,
    )
    shear: ShearReadings | None = table(_("Shearing"), ShearReadings)

    @property
    def sign(self) -> int:
        """1 in compression and −1 in extension."""
        return -1 if self.direction == EXTENSION else 1


class ConsolidatedSpecimen(Specimen, TimeOverrides):
    specimen: str = loading.specimen_name()
    cell_pressure: float | None = cell_pressure()
    back_pressure: float | None = quantities.back_pressure(
        _("The pore pressure that the specimen was consolidated against.")
    )
    effective_cell_pressure: float | None = quantity(
        _("effective cell pressure"),
        "kPa",
        _("The cell pressure less the back pressure, in place of the cell pressure."),
        least=0,
        usual=USUAL_PRESSURE,
        starts_group=True,
        off_template=True,
    )
    consolidation_type: str | None = choice(
        _("consolidation"),
        (ISOTROPIC, ANISOTROPIC, AT_REST),
        _(
            "Isotropic, if empty. Otherwise the soil carries the load that shearing starts from. "
            "K0 is anisotropic with no change of diameter."
        ),
        spellings={"Ko": AT_REST, "at rest": AT_REST, "غیرهمسان": ANISOTROPIC},
        cues={ANISOTROPIC: r"anisotropic|\bk[0o][- ]consol|\bc(a|k[0o])[ud][ce]?\b|ناهمسان"},
    )
    axial_consolidation_stress: float | None = quantity(
        _("axial consolidation stress"),
        "kPa",
        _("The effective one after anisotropic consolidation, unless the first load shows it."),
        above=0,
        usual=USUAL_PRESSURE,
        also=("vertical consolidation stress",),
        off_template=True,
    )
    b_value: float | None = quantities.b_value()
    consolidation_outflow: float | None = quantities.consolidation_outflow()
    consolidation_shortening: float | None = quantity(
        _("consolidation shortening"),
        "mm",
        _("The height lost before shearing. If empty, the specimen shrank alike all round."),
        symbol="ΔH_c",
        instrument="dial",
    )
    consolidated_height: float | None = quantity(
        _("consolidated height"),
        "mm",
        _("At the start of shearing, where it is known directly."),
        above=0,
        off_template=True,
    )
    consolidated_diameter: float | None = quantities.consolidated_diameter(
        _("At the start of shearing, where it is known directly."),
        above=0,
        off_template=True,
    )
    saturation_steps: tuple[SaturationStep, ...] = table(
        _("Saturation"), SaturationStep, off_template=True
    )
    consolidation: ConsolidationReadings | None = consolidation_table()


class Triaxial(CompressionTest):
    multistage: bool = flag(
        _("multistage"),
        _("Yes if one specimen was sheared in stages; each stage is then entered as a specimen."),
        default=False,
        off_template=True,
    )
    membrane_thickness: float | None = quantity(
        _("membrane thickness"),
        "mm",
        _("With its modulus, this takes the membrane's share off the deviator stress."),
        symbol="t_m",
        least=0,
        usual=(0, 3),
        instrument="",
    )
    membrane_modulus: float | None = quantity(
        _("membrane modulus"),
        "kPa",
        _("Young's modulus of the membrane: about 1400 kPa for latex."),
        symbol="E_m",
        above=0,
        usual=(500, 5000),
        instrument="",
    )
    failure_criterion: float | str = quantity(
        _("failure criterion"),
        "%",
        _("The greatest deviator stress, the greatest effective stress ratio, or a strain."),
        words=(MAX_DEVIATOR, MAX_RATIO),
        spellings={
            "max deviator stress": MAX_DEVIATOR,
            "peak": MAX_DEVIATOR,
            "peak deviator": MAX_DEVIATOR,
            "peak deviator stress": MAX_DEVIATOR,
            "peak stress ratio": MAX_RATIO,
            "max obliquity": MAX_RATIO,
            "max effective stress ratio": MAX_RATIO,
            "max principal stress ratio": MAX_RATIO,
        },
        default=MAX_DEVIATOR,
        above=0,
        most=50,
        instrument="",
    )


class ConsolidatedTriaxial(Triaxial):
    filter_strip_coverage: float | None = quantity(
        _("filter strip coverage"),
        "%",
        _("The share of the perimeter under vertical side drains, whose load is taken off."),
        least=0,
        most=100,
        instrument="",
        never_small=True,
    )
    filter_strip_load: float | None = quantity(
        _("filter strip load"),
        "kN/m",
        _("What the strips carry for each length of perimeter that they cover."),
        symbol="K_fp",
        above=0,
        usual=(0.05, 0.6),
        instrument="",
        off_template=True,
    )
    cohesion: float | None = envelopes.held_cohesion(_("cohesion"))
    friction_angle: float | None = envelopes.held_friction(_("friction angle"))
