"""What the strength tests have to assume, with the other way at hand."""

from collections.abc import Iterable
from typing import Any

from khak.core.checks import note, warning
from khak.core.guesses import Guess
from khak.core.rounding import Measure
from khak.core.text import _
from khak.methods.strength.shared.loading import LoadingCurve

HEAVY = 0.5  # of the load that is left after it


def zero_load(curves: Iterable[tuple[str, LoadingCurve]]) -> tuple[Guess, ...]:
    """The first load of these named curves may be the gauge's zero, or be carried by the soil."""
    doubted = {name: curve for name, curve in curves if curve.zero_in_doubt}
    if not doubted:
        return ()

    def carried(test: Any) -> Any:
        return test.changed(
            specimens=tuple(
                one.changed(zero_load=0.0) if one.specimen in doubted else one
                for one in test.specimens
            )
        )

    first = next(iter(doubted.values()))
    # So large a load is doubted even if the other way fails a check of its own.
    heavy = any(c.zero_load > HEAVY * c.force[c.used].max() for c in doubted.values())
    said = (warning if heavy else note)(
        "zero_load",
        _(
            "The load before any movement was taken off as a seating or zero load: {loads}. "
            'Enter it as "zero load" to confirm this, or enter 0 if the soil carried it.'
        ),
        first.zero_in_doubt,
        loads=[Measure(curve.zero_load, "N") for curve in doubted.values()],
    )
    return (Guess(said, _("the soil carried it"), carried),)
