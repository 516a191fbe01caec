"""The files of an issued report: the PDF, the AGS file and the workbook."""

from khak.core.checks import Check, Refusal, warning
from khak.language.locale import Locale
from khak.project.model import Project
from khak.report.ags.export import ags_of
from khak.report.pdf import Progress, project_pdf
from khak.report.workbook import project_workbook


def issued_files(
    project: Project, locale: Locale, *, brief: bool = False, progress: Progress = iter
) -> tuple[list[tuple[str, bytes]], list[Check]]:
    """Each file's name and content, and what the AGS file leaves out."""
    stem = (project.details.report_number or "").replace("/", "-").replace("\\", "-")
    files = [(f"{stem}.pdf", project_pdf(project, locale, brief=brief, progress=progress))]
    try:
        content, checks = ags_of(project)
        files.append((f"{stem}.ags", content))
    except Refusal as refusal:  # AGS has no place for some tests
        checks = [warning(refusal.check.id, refusal.check.message)]
    return [*files, (f"{stem}.xlsx", project_workbook(project, locale))], checks
