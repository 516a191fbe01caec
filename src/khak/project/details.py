"""The `project` sheet: who the work is for, who did it, and what all its sheets share."""

from khak.core.method import SheetType
from khak.core.readings import Readings, text
from khak.core.text import _
from khak.methods.shared import quantities


class Details(Readings):
    """The project's name, and who tested, checked and approved, are in the sheet's header."""

    client: str | None = text(_("client"), _("Who the report is for."), also=("کارفرما",))
    site: str | None = text(_("site"), _("Where the job is."), also=("site location",))
    job_number: str | None = text(
        _("job number"), _("The laboratory's reference."), also=("project number", "job no")
    )
    laboratory: str | None = text(_("laboratory"), _("The name on the report."), also=("lab",))
    address: str | None = text(
        _("address"), _("The laboratory's address and telephone."), prose=True
    )
    logo: str | None = text(
        _("logo"), _("A PNG, JPEG or SVG file, beside or below this sheet's folder.")
    )
    specific_gravity: float | None = quantities.gravity_of_solids(
        _("Assumed for any test that neither gives one nor can borrow one."),
        usual=quantities.USUAL_GRAVITY,
    )


SHEET_TYPE = SheetType(name=_("project"), title=_("Project"), readings=Details)
