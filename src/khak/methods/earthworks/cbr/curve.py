"""A CBR specimen's penetration readings, as a curve with its origin corrected."""

import numpy as np

from khak.core.checks import Refusal
from khak.core.readings import fields_of
from khak.core.text import _
from khak.core.units import Array, convert
from khak.curves.outliers import out_of_order
from khak.curves.penetration import load_at, toe_tangent
from khak.methods.earthworks.cbr.sheet import (
    RULES,
    Cbr,
    CbrRule,
    CorrectedCurve,
    PenetrationReadings,
    Specimen,
    piston_area,
)
from khak.methods.shared import redundant

COARSE_READINGS = 100  # steps up to the greatest load; finer ones do not roughen a curve


def corrected_curve(test: Cbr, specimen: Specimen, curve: PenetrationReadings) -> CorrectedCurve:
    rule = RULES[test.standard]
    penetration, load = curve.penetration, _loads(test, curve, rule)
    if (back := out_of_order(penetration)) is not None:
        raise Refusal(
            "impossible_value",
            _("The penetration goes back here. Check it, or give each curve its own specimen."),
            curve.cell("penetration", index=back),
        )
    columns = ("load", "ring_reading", "stress")
    if (
        load.max() <= max(load[0] if penetration[0] == 0 else 0, 0)
        or load.min() < -0.02 * load.max()
    ):
        message = _("The piston must press on the soil. Check the sign of the loads, and the zero.")
        raise Refusal("impossible_value", message, curve.cell(*columns, index=int(load.argmin())))
    # A logger may read several times at one penetration.
    penetration, rows, which = np.unique(penetration, return_index=True, return_inverse=True)
    load = np.bincount(which, load) / np.bincount(which)
    cells = tuple(curve.cell(*columns, index=row) for row in rows)
    if penetration[0] > 0:  # both dials are set to zero on the seated piston
        penetration, load, cells = np.append(0, penetration), np.append(0, load), (None, *cells)
    seating = float(load[0])
    load = load - seating
    tangent = toe_tangent(penetration, load) if specimen.origin_shift is None else None
    shift = tangent.shift if tangent else specimen.origin_shift or 0.0
    read = tuple(load_at(penetration, load, shift + at, tangent) for at in rule.penetrations)
    return CorrectedCurve(
        penetration=penetration,
        load=load,
        cells=cells,
        tangent=tangent,
        shift=shift,
        resolution=_resolution(curve, load.max() + seating),
        seating=seating,
        read=read,
    )


def _resolution(curve: PenetrationReadings, greatest: float) -> float:
    """The step of the readings, in the unit of the `greatest` load."""
    read = next(v for v in (curve.load, curve.ring_reading, curve.stress) if v is not None)
    read = read[np.isfinite(read)] / np.nanmax(abs(read))
    # The readings are whole multiples of their step, so the greatest is a whole number of steps.
    counts = np.arange(1, COARSE_READINGS + 1)
    steps = counts[:, None] * read
    whole = counts[(abs(steps - steps.round()) < 1e-6).all(axis=1)]
    return greatest / int(whole[0]) if len(whole) else 0.0


def _loads(test: Cbr, curve: PenetrationReadings, rule: CbrRule) -> Array:
    kilopascals_per_newton = convert(1 / piston_area(test), "N/mm2", "kPa")
    if (forces := curve.loads(test)) is not None:
        _refuse_other_stress(curve, forces * kilopascals_per_newton)
        return forces if rule.unit == "N" else forces * kilopascals_per_newton
    stresses = curve.need("stress")
    return stresses / kilopascals_per_newton if rule.unit == "N" else stresses


def _refuse_other_stress(curve: PenetrationReadings, found: Array) -> None:
    """Stresses beside the loads may have been rounded, or have had the zero taken off."""
    if (stated := curve.stress) is None:
        return
    gaps = np.nan_to_num(np.minimum(abs(stated - found), abs(stated - found + found[0])))
    if gaps.max() > redundant.SHARE * abs(found).max():
        worst, field = int(gaps.argmax()), fields_of(PenetrationReadings)["stress"]
        at = curve.cell("stress", index=worst)
        raise redundant.disagreement_error(field, float(found[worst]), float(stated[worst]), at)
