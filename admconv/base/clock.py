"""The time that is stamped into the files that we write."""

import os
from datetime import UTC, datetime

from admconv.base.errors import WriteError, quote

# From the Unix epoch to the last year that ADM can store, in one byte counted from 1900.
_YEARS = range(1970, 1900 + 256)


def time_of_writing() -> datetime:
    """Return the local time now, in whole seconds.

    If SOURCE_DATE_EPOCH is set, return that time in UTC instead, so that output can be reproduced.
    """
    epoch = os.environ.get("SOURCE_DATE_EPOCH", "").strip()
    if not epoch:
        return datetime.now(UTC).astimezone().replace(microsecond=0)
    try:
        moment = datetime.fromtimestamp(int(epoch), UTC)
    except (ValueError, OverflowError, OSError):
        moment = None
    if moment is None or moment.year not in _YEARS:
        raise WriteError(f"SOURCE_DATE_EPOCH is {quote(epoch)}, not a count of seconds since 1970")
    return moment
