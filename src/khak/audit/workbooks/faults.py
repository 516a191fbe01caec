"""A cell of a workbook that goes wrong."""

from collections.abc import Sequence
from dataclasses import dataclass

from khak.core.checks import Check, warning
from khak.core.places import Cell, ranges
from khak.core.rounding import Figures, Measure
from khak.core.text import Text, _, sentences

TYPED_OVER = _("A number was probably typed over the formula.")


@dataclass(frozen=True, eq=False)
class Fault:
    """The values are in the form's own unit."""

    cell: Cell
    label: Text | None  # None if the mapping does not say what the cell holds
    stated: float
    recomputed: float | None  # None for a fitted line
    unit: str
    cause: Text
    also: Sequence[Cell] = ()  # later cells with the same fault
    formula: str | None = None

    @property
    def shown(self) -> tuple[Measure, Measure | None]:
        """The two values, with enough figures to differ."""
        if (own := self.recomputed) is None:
            return Measure(self.stated, self.unit, Figures(4)), None
        roundings = (Figures(count) for count in range(4, 9))
        figures = next((f for f in roundings if f(self.stated) != f(own)), Figures(4))
        return Measure(self.stated, self.unit, figures), Measure(own, self.unit, figures)

    @property
    def doubt(self) -> Check:
        """In place of its check, where khak may have misread the form."""
        message = _(
            'The form gives {stated} for "{label}", and khak {own}, but khak may have misread the '
            "form. Check its mapping with khak learn."
        )
        stated, own = map(str, self.shown)
        values = {"stated": stated, "label": self.label, "own": own}
        return warning("differs_from_form", message, self.cell, **values)

    @property
    def check(self) -> Check:
        stated, recomputed = map(str, self.shown)  # as text, so that they keep the form's unit
        if self.recomputed is None:
            what = _("The cell holds {stated}, which does not follow from all the trials.")
        elif self.label:
            what = _('"{label}" is {stated}, but {recomputed} follows from the readings.')
        else:
            what = _("The cell holds {stated}, but {recomputed} follows from the cells beside it.")
        parts = [what.fill(label=self.label, stated=stated, recomputed=recomputed), self.cause]
        if self.also:
            others = [c for c in self.also if c.source == self.cell.source]
            parts += [_("Also affected: {others}.").fill(others=ranges(others))] if others else []
        return warning("differs_from_stated", sentences(parts), self.cell)
