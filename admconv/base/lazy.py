"""Lets a package offer names without importing their modules until one is used."""

from collections.abc import Callable, Collection, Sequence
from importlib import import_module


def lazy_members(
    package: str, names: Collection[str], modules: Sequence[str]
) -> Callable[[str], object]:
    """A module's `__getattr__`. The modules are tried in order, so the cheapest come first."""

    def find(name: str) -> object:
        if name in names:
            for module in modules:
                members = vars(import_module(f"{package}.{module}"))
                if name in members:
                    return members[name]
        raise AttributeError(f"module {package!r} has no attribute {name!r}")

    return find
