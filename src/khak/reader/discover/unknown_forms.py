"""What is said, once for the file, of a workbook that may be a laboratory's own form."""

from collections.abc import Sequence
from dataclasses import replace
from itertools import islice

from khak.core.checks import Check, error, note, warning
from khak.core.places import Source
from khak.core.sheet import Sheet
from khak.core.text import _
from khak.formats.grid import Grid
from khak.reader.discover.files import listed
from khak.reader.layout.leftovers import is_number

_NOT_UNDERSTOOD = ("unknown_label", "unlabelled_value", "repeated_label")
_FEWEST_UNKNOWN = 3  # labels or values, on a worksheet that is not just a sheet with a slip
_FEWEST_NUMBERS = 6  # a cover page has fewer


def learn_command(name: str) -> str:
    return f'khak learn "{name}" -o form.toml' if " " in name else f"khak learn {name} -o form.toml"


def refusal_of(name: str) -> Check:
    message = _(
        'The file has no row "test". If it is your own form, have it learnt, and then give '
        "--form form.toml: {command}"
    )
    return error("no_test", message, command=learn_command(name))


def of_unknown_form(
    name: str, grids: Sequence[Grid], read: Sequence[Sheet | str | None]
) -> list[Sheet | Check]:
    """In place of what its `grids` were `read` as; nothing if each is a typed sheet."""
    from khak.reader.labels.trial import reduced_alone  # which loads the vocabulary

    sheets = [sheet for sheet in read if isinstance(sheet, Sheet)]
    if not sheets:
        message = _('{source} was skipped: it has no row "test". To have it learnt: {command}')
        return [note("skipped", message, source=name, command=learn_command(name))]
    tests = [reduced_alone(sheet) for sheet in sheets]
    unknown = [sum(check.id in _NOT_UNDERSTOOD for check in test.checks) for test in tests]
    if len(read) > 1 and not any(test.result for test in tests) and max(unknown) >= _FEWEST_UNKNOWN:
        return [Sheet(Source(name), "", checks=(refusal_of(name),))]
    skipped = [grid for grid, item in zip(grids, read, strict=True) if not isinstance(item, Sheet)]
    if unread := [grid.source.sheet or "" for grid in skipped if _has_numbers(grid)]:
        message = _(
            "Other worksheets hold numbers that were not read ({names}), so this one may be only "
            "a summary or an old copy. To reduce the readings, have the workbook learnt: {command}"
        )
        doubt = warning("own_form", message, names=listed(unread), command=learn_command(name))
        return [replace(sheet, checks=(*sheet.checks, doubt)) for sheet in sheets]
    if skipped:
        message = _(
            'Worksheets of {source} with no row "test" were skipped: {count}. To have the workbook '
            "learnt: {command}"
        )
    elif max(unknown) >= _FEWEST_UNKNOWN:
        message = _("{source} may be your own form. To have it learnt: {command}")
    else:
        return []
    return [
        *sheets,
        note(
            "skipped" if skipped else "own_form",
            message,
            source=name,
            count=len(skipped),
            command=learn_command(name),
        ),
    ]


def _has_numbers(grid: Grid) -> bool:
    numbers = (cell for row in grid.rows for cell in row if is_number(cell))
    return len(list(islice(numbers, _FEWEST_NUMBERS))) == _FEWEST_NUMBERS
