"""Gives the outings of `--split-segments` names that fit, all in one form."""

import re
from dataclasses import replace

from admconv.base import catalogue
from admconv.base.errors import quote
from admconv.base.report import Report
from admconv.model import Track
from admconv.operations.naming.names import shorten
from admconv.operations.plotter import exceeds, one_line

_OUTING = re.compile(r"(?P<log>.+) (?P<date>\d{4}-\d\d-\d\d)(?: \((?P<turn>\d+)\))?")
# Room is always left for a day's second outing, so that next season's names are like these.
_ENDING = len(" 2024-06-01 2")
_LEAST_ROOM = 3


def with_fitting_name(outing: Track, limit: int, report: Report) -> Track:
    """`ACTIVE LOG 2024-06-01 (2)` becomes `ACTIVE 2024-06-01 2`."""
    match = _OUTING.fullmatch(outing.name)
    room = limit - _ENDING
    if not match or not exceeds(outing.name, limit) or room < _LEAST_ROOM:
        return outing
    parts = shorten(one_line(match["log"]), room), match["date"], match["turn"]
    name = " ".join(filter(None, parts))
    report.add(catalogue.OUTINGS_NAMED, detail=quote(name))
    return replace(outing, name=name)
