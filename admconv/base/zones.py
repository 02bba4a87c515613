"""Time zones, as a user names them."""

import re
from datetime import UTC, timedelta, timezone, tzinfo
from functools import lru_cache

from admconv.base.errors import AdmconvError, quote

_OFFSET = re.compile(r"(?:UTC|GMT)?(?P<sign>[+-])(?P<hours>1[0-4]|0?\d)(?::?(?P<minutes>[0-5]\d))?")


@lru_cache(maxsize=32)
def parse_zone(name: str | None) -> tzinfo | None:
    """UTC for no name. None stands for this machine's zone, as it does in `astimezone`."""
    text = (name or "UTC").strip().replace("−", "-")
    if text.upper() in ("UTC", "GMT", "Z"):
        return UTC
    if text.lower() == "local":
        return None
    if offset := _OFFSET.fullmatch(text.upper()):
        distance = timedelta(hours=int(offset["hours"]), minutes=int(offset["minutes"] or 0))
        return timezone(-distance if offset["sign"] == "-" else distance)
    return _named_zone(text)


def _named_zone(name: str) -> tzinfo:
    from zoneinfo import ZoneInfo, available_timezones

    try:
        return ZoneInfo(name)
    except (LookupError, ValueError, OSError):
        for known in available_timezones():
            if known.lower() == name.lower():
                return ZoneInfo(known)
    raise AdmconvError(f"{quote(name)} is no time zone, such as America/New_York, -05:00 or local")
