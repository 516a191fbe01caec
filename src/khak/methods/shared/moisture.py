"""A water content, given directly or as the weighings of a tin: any test's row can inherit it."""

from collections.abc import Iterator, Sequence
from contextlib import suppress
from statistics import fmean
from typing import Any

from khak.core.checks import Check, Refusal, note, warning
from khak.core.places import Cell
from khak.core.readings import Readings, Row, fields_of, quantity, table, text, walk
from khak.core.rounding import TENTH, Measure, denoised
from khak.core.text import _
from khak.mechanics import phases
from khak.methods.shared import redundant
from khak.methods.shared.added_fields import add_field
from khak.methods.shared.odd_readings import middle_of_others, odd_by_factor

EQUATION = "w = 100 (m_tw − m_td) / (m_td − m_t)"
TINS_AGREE = (1.5, 0.1)  # the tins of one specimen may be these points apart, or this share
ODD_TIN, ALIKE_TINS = 2.5, 1.5  # factors
WATER_MOVES = 0.03  # of a water content


class Moisture(Row):
    tin: str | None = text(
        _("tin"),
        _("The tin's number. With an equipment sheet it gives the tin's mass."),
        equipment="tin",
    )
    tin_mass: float | None = quantity(
        _("tin mass"), "g", _("The empty, dry tin."), symbol="m_t", least=0
    )
    tin_and_wet_soil: float | None = quantity(
        _("tin and wet soil"),
        "g",
        _("The tin with the soil before drying."),
        symbol="m_tw",
        above=0,
    )
    tin_and_dry_soil: float | None = quantity(
        _("tin and dry soil"),
        "g",
        _("The tin with the soil, dried to constant mass. A later weighing goes in the next row."),
        symbol="m_td",
        above=0,
    )
    water_content: float | None = quantity(
        _("water content"),
        "%",
        _("Water over dry soil, in place of the tin's weighings."),
        symbol="w",
        least=0,
        off_template=True,
    )
    # All its tins, where it has several. The fields above are then those of the first.
    specimen_tins: "tuple[Moisture, ...]" = ()

    def __init_subclass__(cls) -> None:
        if issubclass(cls, Readings):  # it has no table whose further rows could hold them
            add_field(cls, "specimen_tins", tuple[Tin, ...], table_of_tins())
        super().__init_subclass__()

    @classmethod
    def tin_fields(cls) -> tuple[str, ...]:
        """The readings that each tin has of its own."""
        return tuple(fields_of(Moisture))

    def water(self) -> float | None:
        """The water content in percent, the mean of several tins; None if the row gives none."""
        tins = [tin.need_water() for tin in self.specimen_tins]
        if self.tin_and_wet_soil is None and self.tin_and_dry_soil is None:
            stated = self.water_content
            return fmean(tins) if tins else stated
        first = water_from_weighings(self, "tin_and_wet_soil", "tin_and_dry_soil", "tin_mass")
        found = fmean(tins or [first])
        redundant.refuse_contradiction(self, "water_content", found, allowed=0.5)  # if given whole
        return found

    def need_water(self) -> float:
        if (found := self.water()) is None:
            raise self.missing("tin_and_wet_soil", "water_content")
        return found


class Tin(Moisture):
    """One of a specimen's several tins."""


def table_of_tins() -> Any:
    return table(_("Tins"), Tin, replicates=True, off_template=True)


def tin_checks(readings: Row) -> Iterator[Check]:
    """For each row with several tins: a note of their mean, or a warning if they disagree."""
    for row in walk(readings):
        if isinstance(row, Moisture) and len(row.specimen_tins) > 1:
            with suppress(Refusal):  # a tin that is still in the oven, in a row that can wait
                yield _agreement(row.specimen_tins)


def _agreement(tins: Sequence[Moisture]) -> Check:
    found = [tin.need_water() for tin in tins]
    mean, middle = fmean(found), sorted(found)[(len(found) - 1) // 2]
    shown = {"each": [Measure(w, "%", TENTH) for w in found], "mean": Measure(mean, "%", TENTH)}
    allowed = max(TINS_AGREE[0], TINS_AGREE[1] * mean)
    cells = [tin.cell("tin_and_dry_soil", "water_content") for tin in tins]
    if denoised(max(found) - min(found)) <= denoised(allowed):
        return note(
            "tins_averaged", _("The tins give {each}; their mean is {mean}."), cells[0], **shown
        )
    return warning(
        "trials_disagree",
        _(
            "The tins give {each}, where those of one specimen should lie within {allowed}. Their "
            "mean, {mean}, was used. Check the weighings, or exclude the faulty tin."
        ),
        cells[max(range(len(found)), key=lambda n: abs(found[n] - middle))],
        allowed=Measure(allowed, "%", TENTH),
        **shown,
    )


def odd_tin(rows: Sequence[Moisture]) -> Iterator[Check]:
    """One tin far lighter or heavier than the rest. A tin of another size weighs so when full."""
    tins = [row for row in rows if row.tin_and_dry_soil and row.tin_and_wet_soil and row.tin_mass]
    empty = [tin.need("tin_mass") for tin in tins]
    if (odd := odd_by_factor(empty, ODD_TIN, ALIKE_TINS)) is None:
        return
    full = [tin.need("tin_and_dry_soil") for tin in tins]
    usual = middle_of_others(empty, odd)
    fuller = full[odd] / middle_of_others(full, odd)
    other_size = fuller <= 1 / ALIKE_TINS if empty[odd] < usual else fuller >= ALIKE_TINS
    if not other_size and abs(empty[odd] - usual) > WATER_MOVES * (full[odd] - empty[odd]):
        yield warning(
            "unlike_the_others",
            _(
                "This tin weighs {found} and the others about {usual}, but it does not differ so "
                "when full. Check its mass."
            ),
            tins[odd].cell("tin_mass", "tin"),
            found=Measure(empty[odd], "g"),
            usual=Measure(usual, "g"),
        )


def water_from_weighings(row: Row, wet: str, dry: str, empty: str | None = None) -> float:
    """The water content in percent from a row's fields: wet, dry and the empty container."""
    tare = getattr(row, empty) if empty else None
    if row.need(dry) > row.need(wet):
        raise _heavier_dry(row, wet, dry, tare)
    if empty is None:
        return phases.water_content(row.need(wet), row.need(dry))
    net(row.need(wet), row.need(empty), row.cell(empty))  # heavier than both: the tare is wrong
    return phases.water_content(contents(row, wet, empty), contents(row, dry, empty))


def _heavier_dry(row: Row, wet: str, dry: str, tare: float | None) -> Refusal:
    """Names a swap only if it would put the empty, the dry and the wet weighing in order."""
    wet_mass, dry_mass, at = row.need(wet), row.need(dry), row.cell(wet)
    if tare is None or tare < wet_mass:
        at = row.cell(dry)
        message = _(
            "The dry weighing, {dry}, is heavier than the wet one, {wet}. "
            "Check whether the two were swapped."
        )
    elif tare > dry_mass:
        message = _(
            "The wet weighing, {wet}, is lighter than the dry one, and the empty container, "
            "{empty}, is heavier than both. Check whether the wet and the empty one were swapped."
        )
    else:
        message = _(
            "The wet weighing, {wet}, is lighter than the dry one, {dry}, and no heavier than the "
            "empty container, {empty}. Check all three."
        )
    masses = {"wet": wet_mass, "dry": dry_mass, "empty": tare or 0.0}
    shown = {name: Measure(mass, "g") for name, mass in masses.items()}
    return Refusal("impossible_value", message, at, **shown)


def zero_tares(rows: Sequence[Row], full: str, empty: str) -> Iterator[Check]:
    """The check on a container of no mass. It is right only if the balance was zeroed with it."""
    weighed = [row for row in rows if getattr(row, full) and getattr(row, empty) is not None]
    if not (zero := next((row for row in weighed if row.need(empty) == 0), None)):
        return
    label, at = fields_of(type(zero))[empty].label, zero.cell(empty)
    if other := max(row.need(empty) for row in weighed):
        message = _(
            '"{label}" is 0 here but {other} in another row, so this container may have been '
            "counted as soil. Enter its mass."
        )
        yield warning("tin_mass_differs", message, at, label=label, other=Measure(other, "g"))
    else:
        message = _(
            '"{label}" is 0, so the weighings were taken to be of the soil alone. If they include '
            "the container, enter its mass."
        )
        yield note("assumed", message, at, label=label)


def contents(row: Row, full: str, empty: str) -> float:
    """The mass in g of what a container holds, from two fields of a row."""
    return net(row.need(full), row.need(empty), row.cell(full))


def net(full: float, empty: float, at: Cell | None) -> float:
    """The mass in g of what a container holds, from its two weighings."""
    if full <= empty:
        raise Refusal(
            "impossible_value",
            _(
                "With its contents the container weighs {full}, which is no more than the "
                "{empty} it weighs empty. Check both weighings and their units."
            ),
            at,
            full=Measure(full, "g"),
            empty=Measure(empty, "g"),
        )
    return full - empty
