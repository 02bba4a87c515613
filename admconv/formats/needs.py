"""Looks for the libraries and programs that some formats need, without loading them."""

import os
import sys
from collections.abc import Callable, Sequence

_HOW_TO_GET_GPSBABEL = {
    "win32": "install it from gpsbabel.org",
    "darwin": "brew install gpsbabel, or install it from gpsbabel.org",
}
_HOW_TO_GET_GPSBABEL_ELSEWHERE = "install the package gpsbabel, as with apt or dnf"


def extra(name: str, modules: Sequence[str], packages: str) -> Callable[[], str]:
    """Return a `Format.missing` for a format that needs one of our extras.

    It says to install `packages` with pip, unless all of `modules` can be imported.
    """

    def missing() -> str:
        from importlib.util import find_spec

        if all(find_spec(module) for module in modules):
            return ""
        return f"the extra {name}: pip install {packages}"

    return missing


def missing_gpsbabel() -> str:
    """Return how to install GPSBabel on this system, or "" if it is installed."""
    if find_gpsbabel():
        return ""
    how = _HOW_TO_GET_GPSBABEL.get(sys.platform, _HOW_TO_GET_GPSBABEL_ELSEWHERE)
    return f"GPSBabel: {how}"


def find_gpsbabel() -> str | None:
    """Return the path of the GPSBabel program, or None if it is not installed."""
    name = "gpsbabel.exe" if sys.platform == "win32" else "gpsbabel"
    folders = [*os.get_exec_path(), *_gpsbabel_folders(sys.platform)]
    # The current folder may be a stranger's card, so only absolute folders are searched.
    for folder in filter(os.path.isabs, folders):
        path = os.path.join(folder, name)
        if os.path.isfile(path) and os.access(path, os.X_OK):
            return path
    return None


def _gpsbabel_folders(system: str) -> list[str]:
    """Return the folders where GPSBabel's installers put it, which they do not add to the PATH."""
    if system == "win32":
        roots = [os.environ.get(name, "") for name in ("ProgramFiles", "ProgramFiles(x86)")]
        roots.append(os.path.join(os.environ.get("LOCALAPPDATA", ""), "Programs"))
        return [os.path.join(root, "GPSBabel") for root in roots]
    if system == "darwin":
        inside = "Applications/GPSBabelFE.app/Contents/MacOS"
        bundles = [f"/{inside}", os.path.expanduser(f"~/{inside}")]
        return [*bundles, "/opt/homebrew/bin", "/usr/local/bin", "/opt/local/bin"]
    return []
