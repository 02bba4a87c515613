"""Looks for the libraries and programs that some formats need, and loads none of them."""

import os
import sys
from collections.abc import Callable, Sequence

_GPSBABEL_BY_SYSTEM = {
    "win32": "install it from gpsbabel.org",
    "darwin": "brew install gpsbabel, or install it from gpsbabel.org",
}


def extra(name: str, modules: Sequence[str], packages: str) -> Callable[[], str]:
    def missing() -> str:
        from importlib.util import find_spec

        if all(find_spec(module) for module in modules):
            return ""
        return f"the extra {name}: pip install {packages}"

    return missing


def missing_gpsbabel() -> str:
    if find_gpsbabel():
        return ""
    how = _GPSBABEL_BY_SYSTEM.get(sys.platform, "install the package gpsbabel, as with apt or dnf")
    return f"GPSBabel: {how}"


def find_gpsbabel() -> str | None:
    """On the PATH, or where its installers put it, as they leave the PATH alone."""
    name = "gpsbabel.exe" if sys.platform == "win32" else "gpsbabel"
    # The current folder may be a stranger's card, so only absolute folders are searched.
    for folder in filter(os.path.isabs, [*os.get_exec_path(), *_gpsbabel_folders(sys.platform)]):
        path = os.path.join(folder, name)
        if os.path.isfile(path) and os.access(path, os.X_OK):
            return path
    return None


def _gpsbabel_folders(system: str) -> list[str]:
    if system == "win32":
        roots = [os.environ.get(name, "") for name in ("ProgramFiles", "ProgramFiles(x86)")]
        roots.append(os.path.join(os.environ.get("LOCALAPPDATA", ""), "Programs"))
        return [os.path.join(root, "GPSBabel") for root in roots]
    if system == "darwin":
        inside = "Applications/GPSBabelFE.app/Contents/MacOS"
        bundles = [f"/{inside}", os.path.expanduser(f"~/{inside}")]
        return [*bundles, "/opt/homebrew/bin", "/usr/local/bin", "/opt/local/bin"]
    return []
