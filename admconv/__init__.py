"""Garmin chartplotter user data (.adm) to and from GPX, KML, GeoJSON and CSV.

The names in `__all__` are the public API. Everything in submodules is private.
"""

from importlib import import_module
from typing import TYPE_CHECKING

__version__ = "0.1.0"

__all__ = [
    "AdmconvError",
    "Boundary",
    "Format",
    "Notice",
    "Options",
    "ReadError",
    "Report",
    "Route",
    "Track",
    "TrackPoint",
    "UserData",
    "Waypoint",
    "WriteError",
    "__version__",
    "from_gpxpy",
    "read",
    "to_gpxpy",
    "write",
]

if TYPE_CHECKING:
    from admconv.api import from_gpxpy, read, to_gpxpy, write
    from admconv.errors import AdmconvError, ReadError, WriteError
    from admconv.formats import Format
    from admconv.model import Boundary, Route, Track, TrackPoint, UserData, Waypoint
    from admconv.options import Options
    from admconv.report import Notice, Report
else:
    # Loaded on first use, so that `admconv --version` pays for none of it.
    def __getattr__(name: str) -> object:
        if name in __all__:
            for module in ("errors", "report", "options", "model", "formats", "api"):
                members = vars(import_module(f"admconv.{module}"))
                if name in members:
                    return members[name]
        raise AttributeError(f"module 'admconv' has no attribute {name!r}")

    def __dir__() -> list[str]:
        return list(__all__)
