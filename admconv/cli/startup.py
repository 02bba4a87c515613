"""Spares a short run the cost of imports that it never uses."""

import sys
from types import ModuleType


def skip_network_imports() -> None:
    """gpxpy imports xml.sax.saxutils to escape text, and that imports HTTP, mail and TLS.

    They take longer to load than a small conversion takes to run. saxutils needs them only to
    fetch a URL, which this program never does, so it is loaded here with a stand-in.
    """
    name = "urllib.request"
    if name not in sys.modules:
        sys.modules[name] = ModuleType(name)
        try:
            import xml.sax.saxutils  # noqa: F401
        finally:
            del sys.modules[name]
