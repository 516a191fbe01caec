"""Takes each triaxial specimen, or stage, through consolidation and shearing to failure."""

from collections.abc import Callable, Iterable, Iterator, Sequence
from dataclasses import dataclass
from itertools import pairwise
from typing import Any, TypeVar

from khak.core.checks import Check, Refusal, note, warning
from khak.core.guesses import Guess
from khak.core.record import Record
from khak.core.results import result
from khak.core.rounding import HUNDREDTH, TENTH, WHOLE, Figures, Measure
from khak.core.rules import Limit
from khak.core.text import _
from khak.methods.shared.likeness import unlike_specimen
from khak.methods.shared.specimen import SpecimenState
from khak.methods.strength import COMPRESSION, EXTENSION
from khak.methods.strength.shared import cylinder, guesses, loading
from khak.methods.strength.shared.cylinder import CylinderValues
from khak.methods.strength.shared.envelopes import FailurePoint
from khak.methods.strength.shared.loading import Channel, failure_basis
from khak.methods.strength.shared.rules import DIAMETER, PARTICLES_ACROSS
from khak.methods.strength.shared.triaxial import anisotropy
from khak.methods.strength.shared.triaxial.consolidation import (
    ConsolidatedState,
    LeastTime,
    consolidate,
)
from khak.methods.strength.shared.triaxial.shearing import StressPath, as_measured, shear_specimen
from khak.methods.strength.shared.triaxial.sheet import (
    ConsolidatedSpecimen,
    Specimen,
    Triaxial,
)

S = TypeVar("S", bound=Specimen)

FLICKER = 0.02  # of a cell pressure
TOTAL = _("Total stress envelope")
NOT_COVERED = _(
    "Cyclic loading, local strain gauges, necking in extension, and reading the membrane "
    "correction from BS 1377's curve. The rate of shearing is worked out as ASTM does, under "
    "every standard, and extension is held to the rules for compression."
)


class FailureValues(Record):
    specimen: str = result(_("specimen"))
    loading: str | None = result(_("loading"))
    cell_pressure: float = result(_("cell pressure"), "kPa", TENTH, equation="σ_r")
    deviator_stress: float = result(
        _("deviator stress at failure"),
        "kPa",
        TENTH,
        equation="q = 1000 P_f / A_f − Δq; q = 1000 P_f / A_f",
        how=_("The major less the minor stress: in extension, the radial less the axial."),
        usual=(1, 50_000),
    )
    strain_at_failure: float | None = cylinder.strain_at_failure(
        "ε = 100 ΔH_f / H_c; ε = 100 ΔH_f / H"
    )
    failure_basis: str | None = failure_basis()


class EffectiveValues(Record):
    back_pressure: float | None = result(_("back pressure"), "kPa", TENTH, equation="u_b")
    consolidation_stress: float | None = result(
        _("effective consolidation stress"), "kPa", TENTH, equation="σ′_c = σ_r − u_b"
    )
    consolidation_deviator_stress: float | None = result(
        _("deviator stress of consolidation"),
        "kPa",
        TENTH,
        equation="q_c",
        how=_("The axial less the radial stress when shearing starts."),
    )
    axial_consolidation_stress: float | None = result(
        _("axial consolidation stress"), "kPa", TENTH, equation="σ′_ac = σ′_c + q_c"
    )
    consolidation_ratio: float | None = result(
        _("consolidation stress ratio K"),
        "",
        HUNDREDTH,
        equation="K = σ′_c / σ′_ac",
        usual=(0.2, 4),
    )
    pore_pressure: float | None = result(_("pore pressure at failure"), "kPa", TENTH, equation="u")
    minor_effective_stress: float | None = result(
        _("minor effective stress"), "kPa", TENTH, equation="σ′_3 = σ_r − u; σ′_3 = σ_r − u − q"
    )
    major_effective_stress: float | None = result(
        _("major effective stress"), "kPa", TENTH, equation="σ′_1 = σ′_3 + q"
    )
    stress_ratio: float | None = result(
        _("effective stress ratio"), "", equation="σ′_1 / σ′_3", working=True
    )


class SpecimenValues(CylinderValues, SpecimenState):
    e50: float | None = cylinder.secant_modulus()
    correction: float | None = result(
        _("membrane and filter correction"),
        "kPa",
        TENTH,
        equation="Δq = 4 E_m t_m ε / (100 √(4 A_c / π)); Δq = 4 E_m t_m ε / (100 D)",
        how=_(
            "Filter strips add their load on the perimeter that they cover, over the area. It "
            "grows up to 2 % strain."
        ),
    )


@dataclass(frozen=True, eq=False)
class TestedSpecimen:
    """One specimen, or one stage, from mounting to failure."""

    path: StressPath
    state: SpecimenState
    prepared: ConsolidatedState | None
    rate: float | None
    checks: tuple[Check, ...]

    @property
    def name(self) -> str:
        return self.path.specimen.specimen

    @property
    def is_anisotropic(self) -> bool:
        specimen, carried = self.path.specimen, self.path.carried
        if not isinstance(specimen, ConsolidatedSpecimen):
            return False
        return anisotropy.is_anisotropic(specimen) or abs(carried or 0) > anisotropy.seating(
            specimen
        )

    def point(self, datum: float) -> FailurePoint:
        at = self.path.specimen.cell_if_declared("effective_cell_pressure", "cell_pressure")
        return FailurePoint(self.name, *self.path.circle(datum), at)

    def values(self) -> dict[str, Any]:
        """The fields of `FailureValues` and `SpecimenValues`."""
        path, specimen = self.path, self.path.specimen
        values = cylinder.cylinder_values(specimen, path.size, path.curve, path.failure, self.rate)
        return {
            **self.state.values(),
            **values,
            "specimen": self.name,
            "loading": specimen.direction,
            "cell_pressure": path.at_failure(path.cell),
            "deviator_stress": path.deviator,
            "strain_at_failure": path.at_failure(path.strain) if path.curve.has_strain else None,
            "failure_basis": path.failure.basis,
            "e50": path.curve.modulus(path.failure),
            "correction": None if path.correction is None else path.at_failure(path.correction),
        }

    def effective(self, back: float | None) -> dict[str, Any]:
        """The fields of `EffectiveValues`, for a back pressure in kPa."""
        path = self.path
        stress = None if back is None else path.at_start(path.cell) - back
        if stress is not None and stress < 0:
            message = _(
                "Specimen {name}: the back pressure is above the cell pressure. Enter the cell "
                "pressure as the gauge shows it, back pressure included."
            )
            at = path.specimen.cell_if_declared("back_pressure", "cell_pressure")
            raise Refusal("impossible_value", message, at, name=self.name)
        before = {"back_pressure": back, "consolidation_stress": stress}
        if self.is_anisotropic and stress is not None and path.carried is not None:
            axial = stress + path.carried
            before |= {
                "consolidation_deviator_stress": path.carried,
                "axial_consolidation_stress": axial,
                "consolidation_ratio": stress / axial if axial > 0 else None,
            }
        if path.pore is None:
            return before
        pore = path.at_failure(path.pore)
        minor = path.at_failure(path.minor) - pore
        return before | {
            "pore_pressure": pore,
            "minor_effective_stress": minor,
            "major_effective_stress": minor + path.deviator,
            "stress_ratio": 1 + path.deviator / minor if minor > 0 else None,
        }


def run_specimens(
    test: Triaxial,
    specimens: Sequence[S],
    least_time: LeastTime | None = None,
    drainage: Callable[[S], tuple[Channel | None, float | None]] = lambda specimen: (None, None),
) -> list[TestedSpecimen]:
    """`least_time` is for a consolidated test.

    `drainage` gives a drained specimen's volume readings and its pore pressure.
    """
    _refuse_logged_pressure(specimens)
    _refuse_lost_back_pressure(specimens)
    done: list[TestedSpecimen] = []
    for entered in specimens:
        specimen, on_entry = as_measured(entered)
        earlier = done[-1].path if test.multistage and done else None
        state, checks = (SpecimenState(), []) if earlier else mounted_state(test, specimen)
        size = earlier.size_after if earlier else specimen.size()
        prepared = None
        if least_time and isinstance(specimen, ConsolidatedSpecimen):
            solids = (
                solids_volume(specimens[0], done[0].state)
                if earlier
                else solids_volume(specimen, state)
            )
            prepared = consolidate(test.rules, specimen, size, solids, least_time)
            size = prepared.size
            checks += prepared.checks
        volume, pore = drainage(specimen)
        last = entered is specimens[-1]
        path = shear_specimen(
            test, specimen, size, earlier, is_last=last, volume=volume, drained_to=pore
        )
        time = specimen.shear.time if specimen.shear else None
        rate = loading.rate(time, path.curve.strain, path.curve.loading, path.failure)
        checks += cylinder.rate_checks(specimen, rate, size.height)
        rate = rate or specimen.stated_rate(size.height)
        checks += [*on_entry, *path.checks]
        done.append(TestedSpecimen(path, state, prepared, rate, tuple(checks)))
    return done


def _refuse_logged_pressure(specimens: Sequence[Specimen]) -> None:
    """Each new cell pressure starts a specimen, so a gauge's flicker would cut a curve up."""
    flickers = [
        later
        for earlier, later in pairwise(specimens)
        if earlier.cell_pressure
        and 0 < abs((later.cell_pressure or 0) / earlier.cell_pressure - 1) < FLICKER
    ]
    if len(flickers) > 3 and any(one.shear and len(one.shear) < 4 for one in flickers):
        message = _(
            "The cell pressure changes a little from row to row, and each change starts a new "
            'specimen. Call this column "measured cell pressure".'
        )
        raise Refusal("several_values", message, flickers[0].cell("cell_pressure"))


def _refuse_lost_back_pressure(specimens: Sequence[Specimen]) -> None:
    """Where other specimens have a back pressure, an empty one cannot be taken for zero."""
    consolidated = [one for one in specimens if isinstance(one, ConsolidatedSpecimen)]
    if any(one.back_pressure for one in consolidated):
        for one in consolidated:
            measured = one.shear and one.shear.pore_pressure is not None
            if one.back_pressure is one.effective_cell_pressure is None and not measured:
                raise one.missing("back_pressure")


def mounted_state(test: Triaxial, specimen: Specimen) -> tuple[SpecimenState, list[Check]]:
    state, checks = cylinder.initial_state(test.rules, specimen)
    size, particles = test.rules.limit(DIAMETER), test.rules.limit(PARTICLES_ACROSS)
    checks += loading.too_small(specimen, "diameter", size, particles, test.largest_particle)
    return state, checks


def solids_volume(specimen: Specimen, state: SpecimenState) -> float | None:
    """In cm3."""
    volume = specimen.size().volume
    return volume / (1 + state.void_ratio) if volume and state.void_ratio else None


def too_fast(tested: TestedSpecimen, due: Limit) -> Iterator[Check]:
    """Holds the rate against what the consolidation allows. `due` requires that it is within."""
    specimen, rate = tested.path.specimen, tested.rate
    most = tested.prepared.row.greatest_rate if tested.prepared else None
    if not rate or not most:
        due.broken_by(None)
    elif due.broken_by(Figures(2)(rate) <= Figures(2)(most)):
        yield warning(
            "too_fast",
            _(
                "Specimen {name} was sheared at {rate}, but its consolidation allows {most}. "
                "Its pore pressure had no time to even out, so the effective stresses are unsure."
            ),
            specimen.cell("strain_rate", "shear_rate"),
            name=specimen.specimen,
            rate=Measure(rate, "%/min", Figures(2)),
            most=Measure(most, "%/min", Figures(2)),
        )


def all_checks(
    test: Triaxial, tested: Sequence[TestedSpecimen], *more: Iterable[Check]
) -> tuple[Check, ...]:
    """All the checks, each once."""
    checks = [check for one in tested for check in one.checks]
    mounted = [one.path.specimen for one in tested]
    checks += unlike_specimen(mounted, [one.state for one in tested], checks)
    if test.multistage and len(tested) > 1:
        message = _(
            "These are stages on one specimen, each starting from the size that the last left. "
            "Later stages may understate the strength of a brittle soil."
        )
        checks.append(note("multistage", message))
    elif len({one.path.specimen.stage for one in tested} - {None}) > 1:
        message = _(
            'Each stage was taken as a fresh specimen. If they are of one, set "multistage" to yes.'
        )
        checks.append(warning("not_multistage", message))
    return tuple(dict.fromkeys([*checks, *(check for group in more for check in group)]))


def all_guesses(tested: Sequence[TestedSpecimen]) -> tuple[Guess, ...]:
    return guesses.zero_load((one.name, one.path.curve.loading) for one in tested)


def by_direction(
    tested: Sequence[TestedSpecimen],
) -> tuple[list[TestedSpecimen], list[TestedSpecimen]]:
    """The specimens that give the main results and, where the sheet has both, those in extension.

    Soil is not equally strong both ways, so the two share no envelope and no mean.
    """
    pressed = [one for one in tested if one.path.sign > 0]
    pulled = [one for one in tested if one.path.sign < 0]
    return (pressed, pulled) if pressed else (pulled, [])


def direction(tested: Sequence[TestedSpecimen]) -> str | None:
    """That of the main results, unless the sheet says nothing of it."""
    if not any(one.path.specimen.direction for one in tested):
        return None
    return COMPRESSION if any(one.path.sign > 0 for one in tested) else EXTENSION


def direction_result() -> Any:
    return result(_("loading"), how=_("Of the specimens that give the main results."))


def both_directions(apart: Sequence[TestedSpecimen]) -> Iterator[Check]:
    if apart:
        message = _(
            "The main results are those in compression. These specimens were sheared in "
            "extension, and take no part in them: {names}."
        )
        at = apart[0].path.specimen.cell("direction")
        yield note("both_directions", message, at, names=[one.name for one in apart])


def criterion(test: Triaxial) -> str:
    if isinstance(test.failure_criterion, str):
        return test.failure_criterion
    return _("{strain} strain").fill(strain=Measure(test.failure_criterion, "%"))


def undrained_strength() -> Any:
    return result(_("undrained shear strength"), "kPa", WHOLE, equation="s_u = q / 2")
