"""The standard `dataclass`, but with each method compiled when it is first called.

Compiling them all at import, for some 200 classes, would be a quarter of every command's start.
Type checkers see the standard decorator, and `field`, `fields` and `replace` work as usual.
"""

from __future__ import annotations

import dataclasses
from copy import copy
from functools import partial
from typing import TYPE_CHECKING, Any, NoReturn

__all__ = ["dataclass"]


class _CompiledOnUse:
    """Stands for a method until it is looked up, and then takes it from a standard twin of the class."""

    def __init__(self, cls: Any, name: str, **options: Any) -> None:
        self._cls, self._name, self._options = cls, name, options

    def __get__(self, instance: object, owner: type) -> Any:
        cls = self._cls
        twin = dataclasses.make_dataclass(
            cls.__name__,
            [(field.name, object, copy(field)) for field in dataclasses.fields(cls)],
            namespace={
                name: getattr(cls, name) for name in ("__doc__", "__post_init__") if hasattr(cls, name)
            },
            **{"init": False, "repr": False, "eq": False, **self._options},
        )
        method = vars(twin)[self._name]
        method.__qualname__ = f"{cls.__qualname__}.{self._name}"
        setattr(cls, self._name, method)
        return method.__get__(instance, owner)


def _refuse_change(self: object, name: str, value: object = None) -> NoReturn:
    raise dataclasses.FrozenInstanceError(f"cannot change field {name!r}")


def _restore_slots(self: object, state: tuple[None, dict[str, object]]) -> None:
    """Unpickling and copying would otherwise be refused as changes."""
    for name, value in state[1].items():
        object.__setattr__(self, name, value)


def _dataclass(
    cls: Any = None,
    /,
    *,
    frozen: bool = False,
    eq: bool = True,
    repr: bool = True,
    slots: bool = False,
    kw_only: bool = False,
) -> Any:
    if cls is None:
        return partial(_dataclass, frozen=frozen, eq=eq, repr=repr, slots=slots, kw_only=kw_only)
    slots = slots and not hasattr(cls, "__mypyc_attrs__")  # a compiled class has them, and cannot be remade
    cls.__doc__ = cls.__doc__ or cls.__name__  # or one would be made from the signature
    cls = dataclasses.dataclass(cls, init=False, repr=False, eq=False, slots=slots, kw_only=kw_only)
    written = set(vars(cls))
    if "__init__" not in written:
        cls.__init__ = _CompiledOnUse(cls, "__init__", init=True, frozen=frozen, slots=slots)
    if repr and "__repr__" not in written:
        cls.__repr__ = _CompiledOnUse(cls, "__repr__", repr=True)
    if eq and "__eq__" not in written:
        cls.__eq__ = _CompiledOnUse(cls, "__eq__", eq=True)
    if eq and vars(cls).get("__hash__") is None:
        cls.__hash__ = _CompiledOnUse(cls, "__hash__", unsafe_hash=True) if frozen else None
    if frozen:
        cls.__setattr__ = cls.__delattr__ = _refuse_change
        if slots:
            cls.__setstate__ = _restore_slots
    return cls


if TYPE_CHECKING:
    from dataclasses import dataclass
else:
    dataclass = _dataclass
