"""Time zones and durations, as a user names them."""

import re
from datetime import UTC, timedelta, timezone, tzinfo
from functools import lru_cache

from admconv.base.errors import AdmconvError, quote

_AMOUNT = r"(\d{1,7}(?:\.\d+)?)([wdhms])"
_SECONDS = {"w": 604_800, "d": 86_400, "h": 3600, "m": 60, "s": 1}
# `-05:00`, `+0530`, `UTC+2`.
_OFFSET = re.compile(r"(?:UTC|GMT)?(?P<sign>[+-])(?P<hours>1[0-4]|0?\d)(?::?(?P<minutes>[0-5]\d))?")


@lru_cache(maxsize=32)
def parse_zone(name: str | None) -> tzinfo | None:
    """Return the zone for a name such as `America/New_York` or `-05:00`, or UTC for no name.

    `local` gives None, which stands for this machine's zone, as it does in `astimezone`. An
    unknown name raises AdmconvError.
    """
    text = (name or "UTC").strip().replace("−", "-")
    if text.upper() in ("UTC", "GMT", "Z"):
        return UTC
    if text.lower() == "local":
        return None
    if match := _OFFSET.fullmatch(text.upper()):
        offset = timedelta(hours=int(match["hours"]), minutes=int(match["minutes"] or 0))
        return timezone(-offset if match["sign"] == "-" else offset)
    return _named_zone(text)


def parse_duration(text: str) -> timedelta:
    """Return a duration such as `1024w` or `-5h30m`, in weeks, days, hours, minutes and seconds."""
    plain = text.strip().replace("−", "-").lower()
    if not re.fullmatch(rf"[-+]?(?:{_AMOUNT} ?){{1,5}}", plain):
        raise AdmconvError(f"{quote(text)} is no duration, such as -5h, 30m or 1024w")
    seconds = sum(float(number) * _SECONDS[unit] for number, unit in re.findall(_AMOUNT, plain))
    return timedelta(seconds=-seconds if plain.startswith("-") else seconds)


def _named_zone(name: str) -> tzinfo:
    """Return the zone of this name in the IANA database, whatever its capitals."""
    from zoneinfo import ZoneInfo, available_timezones

    try:
        return ZoneInfo(name)
    except (LookupError, ValueError, OSError):
        for known in available_timezones():
            if known.lower() == name.lower():
                return ZoneInfo(known)
    raise AdmconvError(f"{quote(name)} is no time zone, such as America/New_York, -05:00 or local")
