"""The words on the sheet: its title, its period, and what to know before trusting it."""

from collections.abc import Sequence
from datetime import tzinfo

import numpy as np

from admconv.base import catalogue
from admconv.base.report import Report, counted
from admconv.formats.picture.areas import MAX_LATITUDE, Positions
from admconv.formats.picture.gshhg import RESOLUTIONS
from admconv.formats.picture.labels import drawable
from admconv.formats.picture.panels import Panel
from admconv.formats.picture.shore import Fit
from admconv.model import Line, Track, UserData
from admconv.model.times import to_local

_NEAR_POLE = 85
_SHORE_REMARKS = {
    Fit.ROUGH: "the shoreline is only approximate at this scale, and is drawn faint",
    Fit.TOO_COARSE: "land is left out, as the shoreline is too coarse for this scale",
}


def title(data: UserData) -> str:
    kinds: dict[str, Sequence[Line]] = {
        "Tracks": data.tracks,
        "Routes": data.routes,
        "Boundaries": data.boundaries,
    }
    for several, items in kinds.items():
        if items:
            return (drawable(items[0].name, 45) if len(items) == 1 else "") or several
    return "Waypoints" if data.waypoints else "No data"


def period(tracks: Sequence[Track], zone: tzinfo | None) -> str:
    """The days of the tracks, or their hours if they lie within one day."""
    times = np.concatenate([[], *(track.times for track in tracks)])
    if np.isnan(times).all():
        return ""
    first, last = to_local(np.nanmin(times), zone), to_local(np.nanmax(times), zone)
    zones = "/".join(dict.fromkeys(f"{moment:%Z}" for moment in (first, last)))
    if first.date() != last.date():
        return f"{first.date()} to {last.date()} {zones}"
    hours = " to ".join(dict.fromkeys(f"{moment:%H:%M}" for moment in (first, last)))
    return f"{first.date()}, {hours} {zones}"


def credit(panels: Sequence[Panel]) -> str:
    if any(panel.shore.is_drawn for panel in panels):
        return "Mercator, WGS 84. Shorelines and rivers: GSHHG, by P. Wessel and W. H. F. Smith."
    return "Mercator, WGS 84."


def shore_remarks(panels: Sequence[Panel], report: Report) -> list[str]:
    """What the land lacks. The report is told too, where more can be installed."""
    remarks = []
    for panel in panels:
        if panel.shore.fit is Fit.NOT_INSTALLED:
            report.add(catalogue.NO_SHORELINE)
            return ["Land is not shown."]
        if remark := _SHORE_REMARKS.get(panel.shore.fit):
            remarks.append(
                f"{panel.title}: {remark}." if panel.title else f"{remark.capitalize()}."
            )
            if panel.shore.resolution == RESOLUTIONS[-1]:
                report.add(catalogue.FINEST_SHORELINE_TOO_COARSE)
            else:
                report.add(catalogue.SHORELINE_TOO_COARSE)
    return remarks


def pole_remarks(positions: Positions, panels: Sequence[Panel], report: Report) -> list[str]:
    polar = positions.where(np.abs(positions.latitudes) > _NEAR_POLE)
    if not polar:
        return []
    is_shown = np.zeros(len(polar), bool)
    for panel in panels:
        is_shown |= panel.area.contains(*panel.area.project(polar.latitudes, polar.longitudes))
    cut_off = len(polar) - int(is_shown.sum())
    if cut_off:
        report.add(catalogue.CUT_OFF_AT_POLE, count=cut_off)
        return [f"The projection cuts off {counted(cut_off, 'position')} near the pole."]
    report.add(catalogue.STRETCHED_AT_POLE, latitude=MAX_LATITUDE)
    return [f"The projection stretches the data near a pole, and cuts it off at {MAX_LATITUDE}°."]
