"""A mypy plugin: a field that is named in a string or a keyword must be one of its record's.

It checks `row.cell("name")`, `need`, `missing` and `changed`, which would otherwise fail only
when a rare error is reported.
"""

from itertools import chain

from mypy.nodes import StrExpr
from mypy.plugin import Plugin
from mypy.types import Instance, TypeVarType, get_proper_type

RECORD = "khak.core.record.Record"


def check_names(call):
    owner = get_proper_type(call.type)
    if isinstance(owner, TypeVarType):
        owner = get_proper_type(owner.upper_bound)
    if isinstance(owner, Instance) and owner.type.has_base(RECORD):
        given = zip(chain(*call.args), chain(*call.arg_names), strict=True)
        for argument, keyword in given:
            name = keyword or (argument.value if isinstance(argument, StrExpr) else None)
            if name not in (None, "index") and owner.type.get(name) is None:
                call.api.fail(f'"{owner.type.name}" has no field "{name}"', argument)
    return call.default_return_type


class FieldNames(Plugin):
    def get_method_hook(self, fullname):
        named = fullname.rpartition(".")[2] in ("cell", "need", "missing", "changed")
        return check_names if named and fullname.startswith("khak.") else None


def plugin(version):
    return FieldNames
