"""Lays out the sheet: title, chart, side panels, legend and profile."""

from datetime import UTC
from typing import Any, BinaryIO

import matplotlib.style
from matplotlib.axes import Axes
from matplotlib.backends.backend_agg import FigureCanvasAgg
from matplotlib.figure import Figure
from matplotlib.lines import Line2D

from admconv.base.clock import time_of_writing
from admconv.base.options import Options
from admconv.base.report import Report
from admconv.formats.picture.areas import choose_areas
from admconv.formats.picture.chart import DANGER_COLOR, INK, ROUTE_COLOR, Chart
from admconv.formats.picture.depths import NO_DEPTH_COLOR, DepthScale, depth_scale
from admconv.formats.picture.labels import drawable
from admconv.formats.picture.profile import draw_profile
from admconv.model import UserData, count_values, summarize
from admconv.model.iso_times import time_texts
from admconv.text.quantities import LENGTH_UNITS, TEMPERATURE_UNITS

# In inches.
_WIDTH, _MARGIN = 11.0, 0.65
_HEADING, _CHART, _LEGEND, _PROFILE = 0.95, 6.6, 1.0, 2.1
_SIDE_WIDTH, _SIDE_GAP = 2.9, 0.5

_STYLE = {
    "font.family": "DejaVu Sans",
    # A `$` in a name is not mathematics.
    "text.parse_math": False,
    "svg.hashsalt": "admconv",
    "svg.fonttype": "none",
    "agg.path.chunksize": 10_000,
    **dict.fromkeys(("text.color", "axes.edgecolor", "xtick.color", "ytick.color"), INK),
}


def save_sheet(
    data: UserData, stream: BinaryIO, kind: str, options: Options, report: Report
) -> None:
    written = time_of_writing().astimezone(UTC)
    metadata: dict[str, Any] = {
        "png": {"Software": "admconv"},
        "svg": {"Creator": "admconv", "Date": written},
        "pdf": {"Creator": "admconv", "CreationDate": written},
    }
    # The user's own matplotlib settings must not change the chart.
    with matplotlib.style.context(["default", _STYLE]):
        draw_sheet(data, options, report).savefig(stream, format=kind, metadata=metadata[kind])


def draw_sheet(data: UserData, options: Options, report: Report) -> Figure:
    depth_unit = LENGTH_UNITS[options.depth_unit or "m"]
    scale = depth_scale(data.tracks, depth_unit)
    logs = [t for t in data.tracks if count_values(t.depths) or count_values(t.temperatures)]
    height = _HEADING + _CHART + _LEGEND + (_PROFILE if logs else 0)
    figure = Figure(figsize=(_WIDTH, height), dpi=150)
    FigureCanvasAgg(figure)

    def panel(left: float, top: float, width: float, tall: float) -> Axes:
        return figure.add_axes(
            (left / _WIDTH, 1 - (top + tall) / height, width / _WIDTH, tall / height)
        )

    def write(left: float, top: float, text: str, **style: Any) -> None:
        figure.text(left / _WIDTH, 1 - top / height, text, **style)

    inner = _WIDTH - 2 * _MARGIN
    main, far, overview = choose_areas(data)
    main_width = inner - (_SIDE_WIDTH + _SIDE_GAP if overview else 0)
    charts = [Chart(panel(_MARGIN, _HEADING, main_width, _CHART), main, is_main=True)]
    sides = [*far, overview] if overview else []
    for number, area in enumerate(sides):
        tall = (_CHART - _SIDE_GAP * (len(sides) - 1)) / len(sides)
        top = _HEADING + number * (tall + _SIDE_GAP)
        axes = panel(_WIDTH - _MARGIN - _SIDE_WIDTH, top, _SIDE_WIDTH, tall)
        axes.set_title(
            "Overview" if area is overview else f"Area {number + 2}", size=8, loc="left", pad=3
        )
        charts.append(Chart(axes, area, is_main=False))
    for number, chart in enumerate(charts, 1):
        chart.draw(data, scale)
        report.progress(0.7 * number / len(charts))
    if overview:
        charts[0].axes.set_title("Area 1", size=8, loc="left", pad=3)
        whole = charts.pop()
        for number, chart in enumerate(charts, 1):
            whole.outline(chart.area, str(number))
    crowded = sum(chart.draw_labels() for chart in charts)
    report.info("labels-left-out", "names left off the picture for lack of room", count=crowded)

    write(_MARGIN, 0.42, _title(data), size=16, weight="bold")
    write(_MARGIN, 0.66, " · ".join(filter(None, (_period(data), summarize(data)))), size=9)
    write(_WIDTH - _MARGIN, 0.42, "Not for navigation", size=9, ha="right", color=DANGER_COLOR)
    write(_WIDTH - _MARGIN, 0.58, "Mercator · WGS 84", size=7.5, ha="right")
    legend_top = _HEADING + _CHART + 0.45
    if scale:
        _draw_depth_legend(panel(_MARGIN + 0.75, legend_top, 3.3, 0.13), scale)
    if keys := _keys(data, scale):
        anchor = 1 - _MARGIN / _WIDTH, 1 - (legend_top - 0.08) / height
        figure.legend(
            handles=keys,
            bbox_to_anchor=anchor,
            ncols=5,
            frameon=False,
            fontsize=8,
            borderaxespad=0,
            columnspacing=1.1,
            handletextpad=0.5,
        )
    if logs:
        axes = panel(_MARGIN, _HEADING + _CHART + _LEGEND + 0.05, inner, _PROFILE - 0.6)
        draw_profile(axes, logs, depth_unit, TEMPERATURE_UNITS[options.temperature_unit or "c"])
    return figure


def _title(data: UserData) -> str:
    for items, several in (
        (data.tracks, "Tracks"),
        (data.routes, "Routes"),
        (data.boundaries, "Boundaries"),
    ):
        if items:
            return (drawable(items[0].name, 45) if len(items) == 1 else "") or several
    return "Waypoints" if data.waypoints else "No data"


def _period(data: UserData) -> str:
    ends = [
        end(known)
        for track in data.tracks
        if (known := [t for t in track.times if t == t])
        for end in (min, max)
    ]
    days = [time[:10] for time in time_texts([min(ends), max(ends)])] if ends else []
    return " to ".join(dict.fromkeys(days))


def _draw_depth_legend(axes: Axes, scale: DepthScale) -> None:
    count = len(scale.colors)
    axes.bar(range(count), 1, width=1, align="edge", color=scale.colors)
    axes.set(xlim=(0, count), ylim=(0, 1), yticks=[])
    axes.set_xticks(range(1, count), [f"{depth:g}" for depth in scale.breaks], size=8)
    axes.set_ylabel(f"Depth ({scale.unit.symbol})", rotation=0, ha="right", va="center", size=8)


def _keys(data: UserData, scale: DepthScale | None) -> list[Line2D]:
    gaps = scale and any(count_values(track.depths) < len(track) for track in data.tracks)
    ring = {"marker": "o", "ls": "", "mfc": "white"}
    keys: list[tuple[object, str, dict[str, Any]]] = [
        (gaps, "No depth", {"color": NO_DEPTH_COLOR}),
        (data.routes, "Route", {"color": ROUTE_COLOR, "ls": "--", "lw": 1.1}),
        (data.boundaries, "Boundary", {"color": DANGER_COLOR, "ls": "-.", "lw": 1}),
        (data.waypoints, "Waypoint", {"color": INK, "ms": 4.5, **ring}),
        (
            any(p.proximity for p in data.waypoints),
            "Alarm",
            {"color": DANGER_COLOR, "ms": 9, **ring},
        ),
    ]
    return [Line2D([], [], label=label, **style) for present, label, style in keys if present]
