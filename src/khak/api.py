"""The Python API: what `import khak` gives."""

import datetime as dt
import math
import os
from collections.abc import Iterable, Mapping
from functools import partial
from pathlib import Path
from typing import TYPE_CHECKING, Any, Literal

from khak.core.cells import Value
from khak.core.checks import Refusal
from khak.core.places import Source
from khak.core.results import output_tables_of, outputs_of
from khak.core.sheet import Column, Sheet
from khak.core.text import _
from khak.core.units import System
from khak.formats.output import write_whole
from khak.labbook import read_book
from khak.language.catalogue import Language
from khak.language.locale import Locale
from khak.project import soil
from khak.project.assembly import assemble
from khak.project.model import Project, Sample, Test, with_envelopes
from khak.project.uncertainty import with_uncertainty
from khak.reader.discover.files import Disk
from khak.reader.labels.columns import under_own_labels
from khak.reader.labels.known import labels_of
from khak.reader.labels.names import sheet_type_named
from khak.reader.read import entry_of, read_project

if TYPE_CHECKING:
    from matplotlib.figure import Figure

PathLike = str | os.PathLike[str]


def read(
    *paths: PathLike,
    form: PathLike | Iterable[PathLike] | None = None,
    project: str | None = None,
    uncertainty: bool = False,
) -> Project:
    """Read and reduce sheets, workbooks, folders, AGS files or a lab book.

    A sheet that cannot be reduced is a test with the status "error". `form` is the mapping of
    a laboratory's own forms, or several, and `project` picks one of a lab book's.
    """
    from_book = partial(read_book, project=project)
    found = read_project([Path(path) for path in paths], _mappings(form), from_book)
    return with_uncertainty(found) if uncertainty else found


def learn(path: PathLike) -> str:
    """The mapping of a filled form, as the text of a file to give to `read`. Raises `Refusal`."""
    from khak.reader.forms.learn import learn as learnt

    return learnt(str(path), Disk().read(str(path))).mapping


def read_audited(*paths: PathLike, form: PathLike | Iterable[PathLike] | None = None) -> Project:
    """Read AGS files, workbooks or folders as `khak audit` does: its findings are among the checks.

    With no `form`, the workbooks' forms are learnt.
    """
    from khak.audit.files import audit_paths

    return audit_paths([Path(path) for path in paths], _mappings(form)).project


def _mappings(form: PathLike | Iterable[PathLike] | None) -> list[Path]:
    forms = [form] if isinstance(form, str | os.PathLike) else form or ()
    return [Path(one) for one in forms if one]


def reduce(test: str, /, *tables: Mapping[str, Iterable[object]], **readings: object) -> Test:
    """Reduce one test from its sheet's labels, with underscores for spaces.

    A number is in the unit that results use (g, mm, s, kPa); a text may carry its own ("4.69 kg").
    A list is a column. Where a sheet would have several tables, give each as a mapping.
    Raises `Refusal` if the readings cannot be reduced.
    """
    sheet_type = sheet_type_named(test)

    def column(name: str, values: object) -> Column:
        label = labels_of(sheet_type).find(name) if sheet_type else None
        if sheet_type and label is None:
            message = _('The label "{label}" is unknown. Is it "{nearest}"?')
            raise Refusal(
                "unknown_label", message, label=name, nearest=labels_of(sheet_type).nearest(name)
            )
        unit = labels_of(sheet_type).fields[label].unit if sheet_type and label else None
        many = values if isinstance(values, Iterable) and not isinstance(values, str) else [values]
        return Column(name, unit or None, [_cell(value) for value in many])

    lines = tuple(column(name, values) for name, values in readings.items())
    columns = tuple(tuple(column(name, values) for name, values in one.items()) for one in tables)
    sheet = Sheet(Source(test), test, lines, columns)
    tests = assemble([entry_of(under_own_labels(sheet, sheet_type) if sheet_type else sheet)]).tests
    if not tests:
        raise Refusal("unknown_test", _('"{name}" is a list, not a test.'), name=test)
    for check in tests[0].checks:
        if check.level == "error":
            raise Refusal(check.id, check.message)
    return tests[0]


def _cell(value: Any) -> Value:
    if value is None or isinstance(value, str | bool | dt.date | dt.time | dt.timedelta):
        return value
    return None if math.isnan(value) else float(value)


def table(of: Project | Test | Sample, name: str | None = None) -> list[dict[str, Any]]:
    """Rows for `pandas.DataFrame`, unrounded and in the units of the JSON.

    Of a project: a row for each test, or each test of the kind `name`. Of a test or a sample:
    its table `name`, or its results as one row.
    """
    if isinstance(of, Project):
        tests = (test for test in of.tests if name in (None, test.name))
        return [_heading(test) | _values(test.result) for test in tests]
    if name is None or of.result is None:
        return [_values(of.result)] if of.result else []
    if name not in (names := output_tables_of(type(of.result))):
        raise KeyError(f"no table {name!r}; there are {', '.join(names) or 'none'}")
    return [_values(row) for row in getattr(of.result, name)]


def _heading(test: Test) -> dict[str, Any]:
    sample = {name: getattr(test.header, name) for name in ("location", "sample", "depth")}
    return {"test": test.name, "file": str(test.source), **sample, "status": test.status}


def _values(record: Any) -> dict[str, Any]:
    return {name: getattr(record, name) for name in outputs_of(type(record))} if record else {}


def figures(
    of: Test | Sample, *, lang: Language = "en", units: System = "si"
) -> "dict[str, Figure]":
    """The charts of a test or a sample as matplotlib figures, by their ids."""
    from khak.report.charts.figure import figure

    charts = (
        of.charts()
        if isinstance(of, Test)
        else with_envelopes(soil.charts(of.result), of.envelopes)
    )
    return {chart.id: figure(chart, Locale(lang, units)) for chart in charts}


def write_report(
    of: Project | Test,
    path: PathLike,
    *,
    lang: Language = "en",
    units: System = "si",
    paper: Literal["a4", "letter"] = "a4",
    working: bool = False,
    brief: bool = False,
    parts: bool = False,
) -> None:
    """Write a .pdf or .xlsx report, whole or not at all. Raises `Refusal` if it cannot.

    A `brief` PDF gives each test one page of results and main charts. With `parts`, a PDF of
    more than 250 tests holds the summaries, and files beside it hold 100 certificates each.
    """
    from khak.report.pdf import project_pdfs
    from khak.report.workbook import project_workbook

    project = of if isinstance(of, Project) else Project((of,), (), inputs=(of.source.file,))
    path, locale = Path(path), Locale(lang, units)
    if path.suffix.lower() == ".pdf":
        files = project_pdfs(
            project, path, locale, paper=paper, working=working, brief=brief, parts=parts
        )
        for file, content in files:
            write_whole(file, content, project.inputs)
    elif path.suffix.lower() == ".xlsx":
        write_whole(path, project_workbook(project, locale, working=working), project.inputs)
    else:
        raise Refusal("unknown_format", _("The name must end in .pdf or .xlsx."))
