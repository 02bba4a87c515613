"""Between instants and what a clock in some zone shows."""

from datetime import UTC, datetime, timedelta, tzinfo

from admconv.model.data import UNIX_EPOCH, to_seconds


def to_local(seconds: float, zone: tzinfo | None) -> datetime:
    """A zone of None is this machine's."""
    moment = UNIX_EPOCH + timedelta(seconds=seconds)
    try:
        return moment.astimezone(zone)
    except (OverflowError, OSError, ValueError):  # Windows has no local time before 1970.
        return moment


def from_local(clock_seconds: float, zone: tzinfo | None, fold: int = 0) -> float:
    """The instant at which the zone's clocks show what UTC's show at `clock_seconds`.

    When clocks go back, an hour comes twice. `fold` 1 is the second.
    """
    if zone is UTC:
        return clock_seconds
    clock = (UNIX_EPOCH + timedelta(seconds=clock_seconds)).replace(tzinfo=zone, fold=fold)
    try:
        return to_seconds(clock if zone else clock.astimezone())
    except (OverflowError, OSError, ValueError):
        return clock_seconds
