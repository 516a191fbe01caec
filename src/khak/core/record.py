"""Immutable records whose fields carry a declaration."""

import dataclasses
import inspect
from collections.abc import Callable, Mapping
from functools import cache
from typing import TYPE_CHECKING, Any, ClassVar, Self, TypeVar, dataclass_transform

T = TypeVar("T")
_HELD = "_held"


class Watched:
    """A field's value that notes when it is first read. See `core/usage.py`."""

    __slots__ = ("read", "value")

    def __init__(self, value: object):
        self.value, self.read = value, False


@dataclass_transform(frozen_default=True, kw_only_default=True)
class Record:
    """Every subclass is an immutable dataclass with keyword arguments.

    They share the methods below: generating a set for each of some hundred classes would slow
    every start, and a generated `__init__` sets a row's many empty fields one by one.
    """

    _defaults: ClassVar[dict[str, Any]]
    _made: ClassVar[dict[str, Callable[[], Any]]]
    _required: ClassVar[set[str]]

    def __init_subclass__(cls) -> None:
        cls.__doc__ = cls.__doc__ or cls.__name__  # or one is worked out from its signature
        made: Any = dataclasses.dataclass(init=False, repr=False, eq=False, kw_only=True)(cls)
        fields, absent = dataclasses.fields(made), dataclasses.MISSING
        cls._defaults = {field.name: field.default for field in fields}
        cls._made = {f.name: f.default_factory for f in fields if f.default_factory is not absent}
        cls._required = {f.name for f in fields if f.default is absent} - cls._made.keys()
        for field in fields:  # or a default would answer for a value that is held back
            if field.metadata and field.name in vars(cls):
                delattr(cls, field.name)

    def __init__(self, **values: Any):
        own = self._defaults | values
        object.__setattr__(self, "__dict__", own)
        if len(own) > len(self._defaults) or not self._required <= values.keys():
            wrong = (values.keys() - self._defaults.keys()) | (self._required - values.keys())
            raise TypeError(f"{type(self).__name__}: unknown or missing {', '.join(wrong)}")
        for name, make in self._made.items():
            if name not in values:
                own[name] = make()

    def __repr__(self) -> str:
        shown = (f"{name}={getattr(self, name)!r}" for name in declarations(type(self)))
        return f"{type(self).__name__}({', '.join(shown)})"

    if not TYPE_CHECKING:  # a type checker would take this to allow any attribute

        def __setattr__(self, name: str, value: object) -> None:
            raise dataclasses.FrozenInstanceError(f"cannot assign to {name!r}")

        def __getattr__(self, name: str) -> object:
            own = vars(self)
            if (watched := own.get(_HELD, {}).get(name)) is None:
                raise AttributeError(f"{type(self).__name__} has no field {name!r}")
            watched.read, own[name] = True, watched.value
            return watched.value

    def changed(self, **values: Any) -> Self:
        """A copy with other values."""
        own = vars(self)
        if not values.keys() <= self._defaults.keys():
            wrong = values.keys() - self._defaults.keys()
            raise TypeError(f"{type(self).__name__}: unknown {', '.join(wrong)}")
        if _HELD not in own:
            return self._holding(own | values)
        held = {name: one for name, one in own[_HELD].items() if name not in own | values}
        return self.holding_back(held, values)

    def holding_back(self, held: Mapping[str, Watched], values: Mapping[str, object]) -> Self:
        """A copy with other `values`, whose `held` fields note when they are first read."""
        own = {**vars(self), **values, _HELD: held}
        for name in held:
            own.pop(name, None)
        return self._holding(own)

    def _holding(self, values: dict[str, object]) -> Self:
        copy = object.__new__(type(self))
        object.__setattr__(copy, "__dict__", values)
        return copy


def declare(declaration: object, default: object = None) -> Any:
    """A field of a record with its declaration attached."""
    return dataclasses.field(default=default, metadata={"declaration": declaration})


def per_class(function: Callable[[type], T]) -> Callable[[type], T]:
    """Work something out once for each record class."""
    return cache(function)


@per_class
def declarations(record: type) -> Mapping[str, object]:
    """A record's declared fields by name: its own first, then those it inherits."""
    fields = {field.name: field for field in dataclasses.fields(record)}
    names = [name for cls in record.__mro__ for name in inspect.get_annotations(cls)]
    return {
        name: fields[name].metadata["declaration"]
        for name in names
        if name in fields and fields[name].metadata
    }
