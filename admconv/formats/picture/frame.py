"""Draws what measures a panel: graticule, graduated border and scale bar."""

from itertools import pairwise
from math import ceil, floor, log10

from matplotlib.axes import Axes
from matplotlib.collections import PolyCollection
from matplotlib.patches import Rectangle
from matplotlib.transforms import Bbox

from admconv.formats.picture import palette
from admconv.formats.picture.areas import Area, latitude_at, mercator, miles_per_unit
from admconv.formats.picture.labels import BACKING

# Minutes between lines of the graticule, and how many bars of the border lie between them.
_FINE_STEPS = {0.001: 5, 0.002: 4, 0.005: 5, 0.01: 5, 0.02: 4, 0.05: 5, 0.1: 5, 0.2: 4, 0.5: 5}
_MINUTE_STEPS = {1: 5, 2: 4, 5: 5, 10: 5, 20: 4, 30: 6}
_DEGREE_STEPS = {60: 6, 120: 4, 300: 5, 600: 5, 1200: 4, 1800: 6, 3600: 6, 5400: 6}
_STEPS = _FINE_STEPS | _MINUTE_STEPS | _DEGREE_STEPS
# In points.
_BORDER = 2.6
_LABEL_ROOM = 62


def angle_label(degrees: float, hemispheres: str, with_minutes: bool = True) -> str:
    degrees = (degrees + 180) % 360 - 180
    whole, thousandths = divmod(round(abs(degrees) * 60_000), 60_000)
    minutes = f"{thousandths / 1000:06.3f}".rstrip("0").rstrip(".")
    side = hemispheres[degrees < 0] if (whole, thousandths) not in ((0, 0), (180, 0)) else ""
    return f"{whole}°{minutes:0>2}′{side}" if with_minutes else f"{whole}°{side}"


def draw_graticule(axes: Axes, area: Area) -> None:
    point = area.width / axes.bbox.width * axes.figure.dpi / 72
    south, north = latitude_at(area.south), latitude_at(area.north)
    # Parallels are closest together where they are nearest the equator.
    squeeze = miles_per_unit(min(max(south, 0), north)) / 60
    x_step = _step(_LABEL_ROOM * point)
    y_step = _step(min(_LABEL_ROOM * point * squeeze, 30))
    meridians = _multiples(x_step, area.west, area.east)
    parallels = _multiples(y_step, south, north)
    axes.set_xticks(meridians, [angle_label(x, "EW", x_step < 60) for x in meridians])
    axes.set_yticks(mercator(parallels), [angle_label(y, "NS", y_step < 60) for y in parallels])
    axes.set(xlim=(area.west, area.east), ylim=(area.south, area.north))
    axes.tick_params(labelsize=7, length=_BORDER + 2, width=0.5, pad=2)
    axes.tick_params(axis="y", labelrotation=90)
    for label in axes.get_yticklabels():
        label.set_verticalalignment("center")
    axes.grid(color=palette.GRID, alpha=0.45, linewidth=0.4)
    axes.set_axisbelow(True)

    xs = _bar_ends(x_step, area.west, area.east)
    ys = mercator(_bar_ends(y_step, south, north)).tolist()
    _draw_border(axes, area, area.grown(_BORDER * point), xs, ys)


def _step(least_degrees: float) -> float:
    return next((minutes for minutes in _STEPS if minutes >= least_degrees * 60), max(_STEPS))


def _multiples(minutes: float, low: float, high: float) -> list[float]:
    step = minutes / 60
    return [index * step for index in range(ceil(low / step), floor(high / step) + 1)]


def _bar_ends(step: float, low: float, high: float) -> list[float]:
    return [low, *_multiples(step / _STEPS[step], low, high), high]


def _draw_border(axes: Axes, inner: Area, outer: Area, xs: list[float], ys: list[float]) -> None:
    bars = []
    for west, east in list(pairwise(xs))[::2]:
        bars.append(_corners(west, east, outer.south, inner.south))
        bars.append(_corners(west, east, inner.north, outer.north))
    for south, north in list(pairwise(ys))[::2]:
        bars.append(_corners(outer.west, inner.west, south, north))
        bars.append(_corners(inner.east, outer.east, south, north))
    edge = _corners(outer.west, outer.east, outer.south, outer.north)
    axes.add_artist(PolyCollection(bars, fc=palette.PALE_INK, lw=0, clip_on=False))
    axes.add_artist(PolyCollection([edge], fc="none", ec=palette.INK, lw=0.6, clip_on=False))


def _corners(west: float, east: float, south: float, north: float) -> list[tuple[float, float]]:
    return [(west, south), (east, south), (east, north), (west, north)]


def draw_scale_bar(axes: Axes, area: Area, is_main: bool) -> Bbox:
    """True at the panel's middle latitude. Returns the room that it takes."""
    longest = area.miles_across / 4
    power = 10.0 ** floor(log10(longest))
    miles = max(step * power for step in (1, 2, 5) if step * power <= longest * 1.000001)
    width = miles / area.miles_across
    point = axes.figure.dpi / 72 / axes.bbox.height
    for half, color in enumerate((palette.INK, "white")):
        corner = 0.03 + half * width / 2, 8 * point
        bar = Rectangle(corner, width / 2, 3 * point, fc=color, ec=palette.INK, lw=0.6)
        bar.set(transform=axes.transAxes, zorder=10)
        axes.add_patch(bar)
    caption = _scale_caption(miles, area, is_main)
    text = axes.text(0.03, 14 * point, caption, size=7, transform=axes.transAxes, zorder=10)
    text.set_bbox(BACKING)
    room = Bbox(axes.transAxes.transform([(0, 0), (0.05 + width, 24 * point)]))
    return Bbox.union([room, text.get_window_extent()])


def _scale_caption(miles: float, area: Area, is_main: bool) -> str:
    unit = "nm"
    if is_main:
        unit = "nautical mile" if miles == 1 else "nautical miles"
    latitudes = latitude_at(area.south), area.middle_latitude, latitude_at(area.north)
    scales = [miles_per_unit(latitude) for latitude in latitudes]
    if max(scales) < 1.1 * min(scales):
        return f"{miles:g} {unit}"
    is_steep = abs(area.middle_latitude) > 75
    latitude = round(area.middle_latitude * 60) / 60 if is_steep else round(area.middle_latitude)
    return f"{miles:g} {unit} at {angle_label(latitude, 'NS', is_steep)}"
