"""The AASHTO groups and the group index (M 145), on plain numbers.

Percentages are of the part that passes 75 mm, and all values count as whole numbers.
"""

from khak.core.rounding import WHOLE
from khak.methods.shared.plasticity import ConsistencyLimits

GRANULAR = 35  # % fines, up to
PASSING = (30, 50)  # % at 2 mm or 0.425 mm, where the group can change
PEAT = "A-8"


def group(
    passing_2: float, passing_425: float, fines: float, limits: ConsistencyLimits
) -> str | None:
    """The group, from what passes 2, 0.425 and 0.075 mm. None without the limits."""
    if (index := _index(limits)) is None:
        return None
    passing_2, passing_425, fines = WHOLE(passing_2), WHOLE(passing_425), WHOLE(fines)
    if index <= 6 and passing_2 <= 50 and passing_425 <= 30 and fines <= 15:
        return "A-1-a"
    if index <= 6 and passing_425 <= 50 and fines <= 25:
        return "A-1-b"
    if limits.non_plastic and passing_425 > 50 and fines <= 10:
        return "A-3"
    liquid = limits.liquid or 0.0  # a soil too lean for the cup counts as under 40
    number = 4 + (liquid > 40) + 2 * (index > 10)
    if fines <= GRANULAR:
        return f"A-2-{number}"
    if number == 7:
        return "A-7-5" if index <= liquid - 30 else "A-7-6"
    return f"A-{number}"


def group_index(fines: float, limits: ConsistencyLimits, capped: bool = False) -> float | None:
    """GI = (F - 35)(0.2 + 0.005 (LL - 40)) + 0.01 (F - 15)(PI - 10), and never below 0.

    A granular soil has only the second term. The older, capped formula holds each bracket with F
    to between 0 and 40, and the other two to between 0 and 20.
    """
    if (index := _index(limits)) is None:
        return None
    fines = WHOLE(fines)
    a, b, c, d = fines - 35, fines - 15, (limits.liquid or 0.0) - 40, index - 10
    if capped:
        a, b, c, d = (min(max(x, 0), cap) for x, cap in ((a, 40), (b, 40), (c, 20), (d, 20)))
    elif limits.liquid is None or (fines <= GRANULAR and index <= 10):
        return 0.0
    return WHOLE(max(max(a, 0) * (0.2 + 0.005 * c) + 0.01 * b * d, 0))


def _index(limits: ConsistencyLimits) -> float | None:
    return 0.0 if limits.non_plastic else limits.index
