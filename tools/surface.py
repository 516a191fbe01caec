"""What programs and stored sheets may rely on, a fact to a line.

`python tools/surface.py` adds what is new to tests/public_surface.txt. It never takes a line away:
a released line that no longer holds is a break, and the tests say so.
"""

import ast
import dataclasses
import inspect
import re
from importlib import import_module
from pathlib import Path

import khak
from khak.calculator.topics import TOPICS
from khak.cli.app import build
from khak.core.readings import every_field, fields_of
from khak.core.results import output_tables_of, outputs_of
from khak.project.header import Header
from khak.project.sheet_types import NAMES, load_sheet_type
from khak.project.soil import SoilResult

ROOT = Path(__file__).resolve().parents[1]
RELEASED = ROOT / "tests" / "public_surface.txt"
MANUAL = (ROOT / "docs" / "python.md").read_text(encoding="utf-8")


def parameters(name, function):
    yield f"python {name}"
    for place, p in enumerate(inspect.signature(function).parameters.values()):
        positional = (
            f" at {place}" if p.kind in (p.POSITIONAL_ONLY, p.POSITIONAL_OR_KEYWORD) else ""
        )
        default = "" if p.default is p.empty else " optional"
        yield f"python {name}({p.name}){positional}{default}"


def attributes(kind):
    names = [f.name for f in dataclasses.fields(kind)] if dataclasses.is_dataclass(kind) else []
    return {*names, *dir(kind)}


def python():
    yield from (f"python khak.results.{name}" for name in import_module("khak.results").__all__)
    for name in khak.__all__:
        if inspect.isfunction(thing := getattr(khak, name)):
            yield from parameters(f"khak.{name}", thing)
    for owner, listed in re.findall(r"^\| `(khak[\w.]+)` \| (`\w+`(?:, `\w+`)*) \|", MANUAL, re.M):
        for name in re.findall(r"\w+", listed):
            if inspect.isclass(kind := getattr(khak, owner.removeprefix("khak."), None)):
                yield from [f"python {owner}.{name}"] if name in attributes(kind) else []
            else:
                yield from parameters(f"{owner}.{name}", getattr(import_module(owner), name))


def commands(command, name="khak"):
    yield f"command {name}"
    for parameter in command.params:
        flags = (*parameter.opts, *parameter.secondary_opts)
        yield from (f"command {name} {flag}" for flag in flags if flag.startswith("-"))
    for word, inner in getattr(command, "commands", {}).items():
        yield from commands(inner, f"{name} {word}")


def labels(name, fields):
    for field in fields:
        # A bare number is read in the template's unit, so that is part of the label's meaning.
        yield f"label {name}: {field.label} [{field.template_unit}]"
        yield from (f"label {name}: {field.label} = {word}" for word in field.choices)


def results(name, record):
    yield from (f"result {name}: {key} [{out.unit}]" for key, out in outputs_of(record).items())
    for key, table in output_tables_of(record).items():
        yield from results(f"{name}.{key}", table.record)


def sheets():
    yield from labels("any", fields_of(Header).values())
    yield from results("sample", SoilResult)
    named = {name: load_sheet_type(name) for name in NAMES}
    for name, form in (named | {f"calc {name}": topic for name, topic in TOPICS.items()}).items():
        yield from labels(name, every_field(form.readings))
        yield from (f"standard {name}: {standard}" for standard in form.standards)
        yield from (f"default standard {name}: {standard}" for standard in form.standards[:1])
        if hasattr(form, "result"):
            yield from results(name, form.result)
            for output in outputs_of(form.result).values():
                yield from (f"label specification: result = {old}" for old in output.formerly[:1])
    for name, topic in TOPICS.items():
        yield from (
            f"name calc {name}: {f.symbol}" for f in every_field(topic.readings) if f.symbol
        )


def checks():
    for module in (ROOT / "src").rglob("*.py"):
        if {"web", "labbook"} & set(module.relative_to(ROOT).parts):
            continue  # their refusals serve the page
        for node in ast.walk(ast.parse(module.read_text(encoding="utf-8"))):
            made = isinstance(node, ast.Call) and _makes_check(node.func)
            if made and node.args and isinstance(node.args[0], ast.Constant):
                yield f"check {node.args[0].value}"


def _makes_check(called):
    if isinstance(called, ast.IfExp):  # (note if ... else warning)(...)
        return _makes_check(called.body)
    return getattr(called, "id", None) in ("note", "warning", "repeat", "error", "Refusal", "level")


def surface():
    return {*python(), *commands(build()), *sheets(), *checks()}


def released():
    return set(RELEASED.read_text(encoding="utf-8").splitlines()) if RELEASED.exists() else set()


if __name__ == "__main__":
    lines = sorted(released() | surface())
    RELEASED.write_text("".join(f"{line}\n" for line in lines), encoding="utf-8", newline="\n")
