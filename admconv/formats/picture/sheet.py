"""Lays out the sheet: heading, panels, legend, profile and remarks."""

from collections.abc import Sequence
from datetime import UTC
from math import ceil
from typing import Any, BinaryIO

import matplotlib.style
from matplotlib.axes import Axes
from matplotlib.backends.backend_agg import FigureCanvasAgg
from matplotlib.figure import Figure
from matplotlib.lines import Line2D

from admconv.base import catalogue
from admconv.base.clock import time_of_writing
from admconv.base.options import Options
from admconv.base.report import Report
from admconv.base.zones import parse_zone
from admconv.formats.picture import captions, palette
from admconv.formats.picture.areas import Positions
from admconv.formats.picture.chart import Chart
from admconv.formats.picture.depths import DepthScale, depth_scale
from admconv.formats.picture.legend import draw_depth_legend, legend_keys
from admconv.formats.picture.panels import OVERVIEW, Box, Panel, plan_panels
from admconv.formats.picture.profile import draw_profile
from admconv.model import UserData, count_values, summarize
from admconv.text.quantities import LENGTH_UNITS, TEMPERATURE_UNITS

# In inches.
_MARGIN, _HEADING, _UNDER_PANELS, _PROFILE, _FOOT = 0.75, 1.1, 0.42, 2.0, 0.3
_LINE, _KEY_WIDTH, _KEY_HEIGHT = 0.15, 1.02, 0.2
_DEPTHS_WIDTH, _DEPTHS_HEIGHT = 3.7, 0.42

# The second has letters that the first lacks.
_TITLE_FONTS = ["DejaVu Serif", "DejaVu Sans"]
_STYLE = {
    "font.family": "DejaVu Sans",
    # A `$` in a name is not mathematics.
    "text.parse_math": False,
    "svg.hashsalt": "admconv",
    "svg.fonttype": "none",
    "agg.path.chunksize": 10_000,
    "axes.linewidth": 0.5,
    "xtick.labelsize": 7.5,
    "ytick.labelsize": 7.5,
    **dict.fromkeys(
        ("text.color", "axes.edgecolor", "axes.labelcolor", "xtick.color", "ytick.color"),
        palette.INK,
    ),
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


class _Sheet:
    """Paper that is measured in inches from the top left of the main panel."""

    def __init__(self, width: float, height: float) -> None:
        self.width = width
        self._size = width + 2 * _MARGIN, _HEADING + height + _FOOT
        self.figure = Figure(figsize=self._size, dpi=150)
        FigureCanvasAgg(self.figure)

    def place(self, left: float, top: float) -> tuple[float, float]:
        """As shares of the figure."""
        width, height = self._size
        return (_MARGIN + left) / width, 1 - (_HEADING + top) / height

    def axes(self, box: Box) -> Axes:
        left, bottom = self.place(box.left, box.top + box.height)
        right, top = self.place(box.left + box.width, box.top)
        return self.figure.add_axes((left, bottom, right - left, top - bottom))

    def write(self, top: float, text: str, room: float, **style: Any) -> None:
        """At the left, in smaller letters if it is wider than `room`."""
        written = self.figure.text(*self.place(0, top), text, **style)
        inches = written.get_window_extent().width / self.figure.dpi
        if inches > room:
            written.set_fontsize(style["size"] * room / inches)


class _Legend:
    """The keys stand beside the depth scale if they fit in two rows there, or else below it."""

    def __init__(self, keys: Sequence[Line2D], scale: DepthScale | None, width: float) -> None:
        self._keys, self._scale = keys, scale
        self._left = self._top = 0.0
        if scale and len(keys) <= 2 * ((width - _DEPTHS_WIDTH) // _KEY_WIDTH):
            self._left = _DEPTHS_WIDTH
        elif scale:
            self._top = _DEPTHS_HEIGHT
        self._columns = max(int((width - self._left) // _KEY_WIDTH), 1)
        rows = ceil(len(keys) / self._columns)
        self.height = max(self._top + rows * _KEY_HEIGHT, _DEPTHS_HEIGHT if scale else 0)

    def draw(self, sheet: _Sheet, top: float) -> None:
        if self._scale:
            bar = Box(0.85, top + 0.02, _DEPTHS_WIDTH - 1.1, 0.1)
            draw_depth_legend(sheet.axes(bar), self._scale)
        if self._keys:
            sheet.figure.legend(
                handles=self._keys,
                loc="upper right" if self._left else "upper left",
                bbox_to_anchor=sheet.place(sheet.width if self._left else 0, top + self._top),
                ncols=self._columns,
                frameon=False,
                fontsize=7.5,
                borderpad=0,
                borderaxespad=0,
                columnspacing=1,
                handletextpad=0.4,
            )


def draw_sheet(data: UserData, options: Options, report: Report) -> Figure:
    depth_unit = LENGTH_UNITS[options.depth_unit or "m"]
    scale = depth_scale(data.tracks, depth_unit)
    logs = [t for t in data.tracks if count_values(t.depths) or count_values(t.temperatures)]
    positions = Positions.of(data)
    panels = plan_panels(positions, data.waypoints)
    remarks = captions.pole_remarks(positions, panels, report)
    remarks += captions.shore_remarks(panels, report)
    remarks.append(captions.credit(panels))

    width = max(panel.box.left + panel.box.width for panel in panels)
    legend = _Legend(legend_keys(data, scale), scale, width)
    legend_top = panels[0].box.height + _UNDER_PANELS
    profile_top = legend_top + legend.height
    remarks_top = profile_top + (_PROFILE if logs else 0.05)
    sheet = _Sheet(width, remarks_top + _LINE * len(remarks))

    _draw_panels(sheet, panels, data, scale, report)
    _write_heading(sheet, data, options)
    legend.draw(sheet, legend_top)
    if logs:
        axes = sheet.axes(Box(0, profile_top + 0.2, width, _PROFILE - 0.7))
        draw_profile(axes, logs, depth_unit, TEMPERATURE_UNITS[options.temperature_unit or "c"])
    for line, remark in enumerate(remarks, 1):
        sheet.write(remarks_top + _LINE * line, remark, width, size=7, color=palette.PALE_INK)
    return sheet.figure


def _draw_panels(
    sheet: _Sheet, panels: Sequence[Panel], data: UserData, scale: DepthScale | None, report: Report
) -> None:
    for number, panel in enumerate(panels, 1):
        chart = Chart(sheet.axes(panel.box), panel, is_main=number == 1)
        chart.draw(data, scale)
        if panel.title == OVERVIEW:
            for other_number, other in enumerate(panels[:-1], 1):
                chart.outline(other.area, str(other_number))
        else:
            report.add(catalogue.LABELS_LEFT_OUT, count=chart.draw_labels())
        report.progress(0.7 * number / len(panels))


def _write_heading(sheet: _Sheet, data: UserData, options: Options) -> None:
    period = captions.period(data.tracks, parse_zone(options.timezone))
    contents = " · ".join(filter(None, (period, summarize(data))))
    sheet.write(-0.58, captions.title(data), sheet.width - 1.4, size=17, family=_TITLE_FONTS)
    sheet.write(-0.34, contents, sheet.width, size=8.5, color=palette.PALE_INK)
    corner = sheet.place(sheet.width, -0.58)
    sheet.figure.text(*corner, "Not for navigation", size=8.5, ha="right", color=palette.DANGER)
