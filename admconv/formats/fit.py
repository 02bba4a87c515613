"""Reads Garmin's FIT: the track of a watch's activity, or a course with its points."""

from collections import Counter
from collections.abc import Iterator
from math import nan
from typing import Any, BinaryIO

import fitdecode

from admconv.base import catalogue
from admconv.base.errors import ReadError
from admconv.base.options import Options
from admconv.base.report import Report
from admconv.formats.common.logs import Log
from admconv.model import UserData, Waypoint, to_datetime
from admconv.model.data import Position
from admconv.text.positions import PositionReader, refuse_or_skip

# FIT counts seconds from 1989-12-31. A smaller count than the second is since the device started.
_EPOCH = 631_065_600
_FIRST_REAL_TIME = 0x1000_0000
_DEGREES_PER_SEMICIRCLE = 180 / 2**31
# Enough to give the same semicircle back.
_DECIMALS = 8
_PAUSES = ("stop", "stop_all", "stop_disable", "stop_disable_all")
# A record's `depth` is a diver's and its `temperature` the wrist's, so neither is a reading.
_USED_FIELDS = ("position_lat", "position_long", "timestamp", "altitude", "enhanced_altitude")

Fields = dict[str, Any]


def read(stream: BinaryIO, options: Options, report: Report) -> UserData:
    """Read the records as one track, and a course's points as waypoints."""
    positions = PositionReader(Options(salvage=options.salvage), report)
    log, data, name = Log(report), UserData(), ""
    unused: Counter[str] = Counter()
    for kind, fields, place in _messages(stream, options, report):
        if kind == "record":
            if position := _position(fields, positions, place, report):
                log.add_fix(position, _time(fields, report), _elevation(fields))
                unused.update(field for field in fields if field not in _USED_FIELDS)
        elif kind == "course_point":
            if position := _position(fields, positions, place, report):
                data.waypoints.append(_course_point(position, fields, report))
        elif kind == "course":
            name = str(fields.get("name", ""))
        elif kind == "file_id" or (kind == "event" and _is_pause(fields)):
            log.pause()
    data.tracks = log.tracks()
    if not (data.tracks or data.waypoints):
        cause = "this FIT file has no track and no course, and nothing else in FIT is read"
        raise ReadError(cause, code="no-positions")
    for track in data.tracks:
        track.name = name
    for field, count in unused.items():
        report.add_name(catalogue.UNUSED_CHANNELS, field, count)
    return data


def _messages(
    stream: BinaryIO, options: Options, report: Report
) -> Iterator[tuple[str, Fields, str]]:
    """Yield each message's kind, the fields that have a value, and its place in the file.

    Damage raises ReadError. With `--salvage`, the messages before it are all that there are.
    """
    frames = fitdecode.FitReader(
        stream,
        processor=None,
        check_crc=fitdecode.CrcCheck.RAISE,
        error_handling=fitdecode.ErrorHandling.IGNORE,
    )
    place = "offset 0"
    try:
        for frame in frames:
            if frame.frame_type == fitdecode.FIT_FRAME_DATA:
                yield frame.name, _own_fields(frame), place
            place = f"offset {stream.tell()}"
    except (MemoryError, OSError):
        raise
    # For damage, fitdecode raises Python's own errors as well as its FitError.
    except Exception as error:
        cause = "the FIT file is damaged"
        if isinstance(error, fitdecode.FitEOFError):
            cause = "the FIT file is cut short"
        elif isinstance(error, fitdecode.FitCRCError):
            cause = "the FIT file's checksum is wrong, so any value in it may be"
        failure = ReadError(cause, code="bad-fit")
        refuse_or_skip(failure, place, catalogue.READ_UP_TO_DAMAGE, options, report)


def _own_fields(message: Any) -> Fields:
    """Return a message's values by name. An app's own fields are told apart from Garmin's."""
    fields = {}
    for field in message.fields:
        if field.value is not None:
            is_apps = field.field_def is not None and field.field_def.is_dev
            fields[f"an app's {field.name}" if is_apps else field.name] = field.value
    return fields


def _is_pause(event: Fields) -> bool:
    return event.get("event") == "timer" and event.get("event_type") in _PAUSES


def _position(
    fields: Fields, positions: PositionReader, place: str, report: Report
) -> Position | None:
    """Return a message's position, or None if it has none, as before the watch has a fix."""
    semicircles = fields.get("position_lat"), fields.get("position_long")
    angles = [each * _DEGREES_PER_SEMICIRCLE for each in semicircles if isinstance(each, int)]
    if len(angles) < len(semicircles):
        report.add(catalogue.VOID_FIXES)
        return None
    return positions.from_numbers(round(angles[0], _DECIMALS), round(angles[1], _DECIMALS), place)


def _time(fields: Fields, report: Report) -> float:
    """Return a message's time as Unix seconds, or NaN."""
    seconds = fields.get("timestamp")
    if isinstance(seconds, int) and _FIRST_REAL_TIME <= seconds < 2**32:
        return _EPOCH + seconds
    if seconds is not None:
        report.add(catalogue.TIMES_WITHOUT_DATE)
    return nan


def _elevation(record: Fields) -> float:
    metres = record.get("enhanced_altitude", record.get("altitude"))
    # It is stored in fifths of a metre.
    return round(metres, 1) if isinstance(metres, float) and abs(metres) < 2**32 else nan


def _course_point(position: Position, fields: Fields, report: Report) -> Waypoint:
    """Return a course's point, with its type, such as `left` or `danger`, as its notes."""
    kind = str(fields.get("type", "generic"))
    return Waypoint(
        *position,
        str(fields.get("name", "")),
        notes="" if kind == "generic" else kind.replace("_", " "),
        time=to_datetime(_time(fields, report)),
    )
