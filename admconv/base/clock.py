"""The time of writing."""

import os
from datetime import UTC, datetime

from admconv.base.errors import WriteError, quote


def time_of_writing() -> datetime:
    """SOURCE_DATE_EPOCH as UTC if it is set, or else the local time, in whole seconds."""
    epoch = os.environ.get("SOURCE_DATE_EPOCH", "").strip()
    if not epoch:
        return datetime.now(UTC).astimezone().replace(microsecond=0)
    try:
        moment = datetime.fromtimestamp(int(epoch), UTC)
    except (ValueError, OverflowError, OSError):
        moment = None
    # ADM holds the year in one byte, counted from 1900.
    if moment is None or not 1970 <= moment.year <= 2155:
        raise WriteError(f"SOURCE_DATE_EPOCH is {quote(epoch)}, not a count of seconds since 1970")
    return moment
