"""Lets a package offer names without importing their modules until one is used."""

from collections.abc import Callable, Collection, Sequence
from importlib import import_module
from types import ModuleType


def lazy_members(
    package: str, names: Collection[str], modules: Sequence[str]
) -> Callable[[str], object]:
    """Return a `__getattr__` for `package` that imports each of `names` when it is asked for.

    `modules` are imported in order until one has the name, so list the quickest first.
    """

    def find(name: str) -> object:
        if name in names:
            for module in modules:
                members = vars(import_module(f"{package}.{module}"))
                # A package's submodule may have the name too, as `formats.fit` has.
                if name in members and not isinstance(members[name], ModuleType):
                    return members[name]
        raise AttributeError(f"module {package!r} has no attribute {name!r}")

    return find
