"""The swell of a CBR mould while it soaks."""

import numpy as np

from khak.core.checks import Check, Refusal, warning
from khak.core.rounding import Measure
from khak.core.text import _
from khak.core.units import Array, convert
from khak.curves.outliers import out_of_order
from khak.methods.earthworks.cbr.checks import (
    soaking_checks,
)
from khak.methods.earthworks.cbr.sheet import (
    CbrRule,
    Specimen,
)
from khak.methods.shared import redundant

SOAK = 96 * 3600  # s


def swell_of(
    specimen: Specimen, rule: CbrRule
) -> tuple[float | None, tuple[Array, Array] | None, list[Check]]:
    """The swell, its course in time, and the checks of the soak."""
    soaking, period, checks = specimen.soaking, specimen.soaking_period, list[Check]()
    swell, swelling, heave = specimen.swell, None, specimen.heave
    if specimen.final_dial is not None:
        heave = specimen.final_dial - specimen.need("initial_dial")
        redundant.refuse_contradiction(specimen, "heave", heave, allowed=0.1)
    height = specimen.mould_height or rule.height
    if soaking is not None:
        time, dial = soaking.soaking_time, soaking.need("swell_dial")
        if (back := np.diff(time) <= 0).any():
            message = _("The time must rise from row to row. Check it.")
            odd = out_of_order(time)
            at = soaking.cell("soaking_time", index=int(back.argmax()) + 1 if odd is None else odd)
            raise Refusal("impossible_value", message, at)
        period = float(time[-1])
        checks += redundant.check_value(specimen, "soaking_period", period, slack=3600)
        checks += soaking_checks(soaking)
        if len(time) > 1 and time[0] == 0:
            swelling = time, 100 * (dial - dial[0]) / height
            swell, risen = float(swelling[1][-1]), float(dial[-1] - dial[0])
            redundant.refuse_contradiction(specimen, "heave", risen, allowed=0.1)
            if specimen.final_dial is not None:
                final = specimen.need("initial_dial") + risen
                redundant.refuse_contradiction(specimen, "final_dial", final, allowed=0.1)
        else:
            message = _("The swell needs the dial at time 0 and at the end. Enter both.")
            checks.append(warning("too_few_points", message, soaking.cell("soaking_time")))
    elif heave is not None:
        swell = 100 * heave / height
    if swell is not None:
        redundant.refuse_contradiction(specimen, "swell", swell, allowed=0.1 + 0.1 * abs(swell))
    if period and period < SOAK - 3600:
        checks.append(
            warning(
                "soak_too_short",
                _(
                    "The mould soaked for {found}, where 96 h is due. Less will do only for "
                    "soil that is shown to take up its water sooner."
                ),
                soaking.cell(index=-1) if soaking else specimen.cell("soaking_period"),
                found=Measure(convert(period, "s", "h"), "h"),
            )
        )
    return swell, swelling, checks
