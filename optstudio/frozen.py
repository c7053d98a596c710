"""Dataclasses that are frozen for the type checker only.

A dataclass that is frozen at run time takes twice as long to define and to make. With hundreds of
them that shows in the start of the app, and in every step of a run. What the public API hands out
is frozen for real, since its callers need not use a type checker.
"""

from collections.abc import Callable
from dataclasses import dataclass, field, fields
from typing import Any, TypeVar, dataclass_transform, overload

T = TypeVar("T")


@overload
def frozen(cls: type[T], /) -> type[T]: ...
@overload
def frozen(
    *, eq: bool = True, slots: bool = False, kw_only: bool = False
) -> Callable[[type[T]], type[T]]: ...
@dataclass_transform(frozen_default=True, field_specifiers=(field,))
def frozen(
    cls: Any = None, /, *, eq: bool = True, slots: bool = False, kw_only: bool = False
) -> Any:
    def define(cls: Any) -> Any:
        cls.__doc__ = cls.__doc__ or cls.__name__  # else one is made from the signature, slowly
        if cls.__repr__ is object.__repr__:
            cls.__repr__ = _describe
        hashed = eq and "__hash__" not in vars(cls)
        options = {"eq": eq, "unsafe_hash": hashed, "slots": slots, "kw_only": kw_only}
        return dataclass(cls, repr=False, **options)

    return define if cls is None else define(cls)


def _describe(self: Any) -> str:
    shown = (f"{each.name}={getattr(self, each.name)!r}" for each in fields(self) if each.repr)
    return f"{type(self).__qualname__}({', '.join(shown)})"
