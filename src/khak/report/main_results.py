"""What summaries and depth plots say of a test: its headline results, and what qualifies them."""

import re
from collections.abc import Iterator
from typing import TYPE_CHECKING, cast

from khak.core.results import Output, Result, outputs_of
from khak.core.text import Text, _
from khak.methods.strength import EXTENSION
from khak.project.model import Test
from khak.report.subjects import title_of

if TYPE_CHECKING:
    from khak.results import DirectShearResult

# Of a sheet with specimens sheared each way, and the main result that each goes with.
_IN_EXTENSION = {"extension_cohesion": "cohesion", "extension_friction_angle": "friction_angle"}
_EXTENSION_BASIS = re.compile(r"(?i)\b(C(I|A|K[0O])?[UD]|UU)E\b|extension|کشش")
_RESIDUAL = ("residual_cohesion", "residual_friction_angle")


def main_results(test: Test) -> list[str]:
    """The names of the results that a summary shows."""
    result = test.result_as(Result)
    outputs = outputs_of(type(result))
    beside = [name for name in _IN_EXTENSION if getattr(result, name, None) is not None]
    if beside or _is_extension(test):
        beside.append("loading")
    if _has_residual(test):
        beside += _RESIDUAL
    return [name for name, output in outputs.items() if output.headline or name in beside]


def plotted(test: Test) -> Iterator[tuple[str, Output, Text, float]]:
    """Each main result that is a number: its name, its axis, its series and its value."""
    outputs, title = outputs_of(type(test.result)), title_of(test)
    pulled = _("{test}, in extension").fill(test=title)
    for name in main_results(test):
        if isinstance(value := getattr(test.result, name), float):
            series = pulled if name in _IN_EXTENSION or _is_extension(test) else title
            yield name, outputs[_IN_EXTENSION.get(name, name)], series, value


def with_loading(test: Test) -> Result:
    """The test's result. A stated one has its direction only in its basis, such as CAUE."""
    result = test.result_as(Result)
    if test.stands_for and "loading" in outputs_of(type(result)):
        from khak.methods.other.other_result import OtherResults

        bases = (row.basis or "" for row in test.readings_as(OtherResults).statements)
        if any(map(_EXTENSION_BASIS.search, bases)):
            direction = {"loading": EXTENSION}  # the triaxial results share no class that has it
            return result.changed(**direction)
    return result


def _is_extension(test: Test) -> bool:
    return getattr(with_loading(test), "loading", None) == EXTENSION


def _has_residual(test: Test) -> bool:
    """One traverse is too short to reach it, so that value stays on the certificate."""
    result = cast("DirectShearResult", test.result)
    if test.name != "direct shear" or result.residual_friction_angle is None:
        return False
    return test.as_stated or any((one.traverses or 1) > 1 for one in result.specimens)
