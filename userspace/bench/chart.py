# SPDX-License-Identifier: GPL-2.0
"""Rate-distortion curves as SVG: a legend, and a panel for each clip."""
import math
from collections.abc import Iterator, Mapping, Sequence
from dataclasses import dataclass
from html import escape

from .quality import Curve

COLUMNS = 2
PANEL_WIDTH, PANEL_HEIGHT = 400, 330
# Around a panel's plot, for its title and its axes.
LEFT, RIGHT, TOP, BOTTOM = 48, 14, 30, 42
LEGEND_STEP, LEGEND_COLUMN = 18, 200
INK, GRID = "#222", "#ddd"


@dataclass(frozen=True)
class Line:
    name: str
    colour: str
    dashed: bool

    def through(self, points: Sequence[tuple[float, float]]) -> str:
        path = " ".join(f"{x:.1f},{y:.1f}" for x, y in points)
        dashes = ' stroke-dasharray="5 3"' * self.dashed
        return (f'<polyline points="{path}" fill="none" '
                f'stroke="{self.colour}" stroke-width="1.3"{dashes}/>')

    def mark(self, x: float, y: float) -> str:
        fill = "#fff" if self.dashed else self.colour
        return (f'<circle cx="{x:.1f}" cy="{y:.1f}" r="2.2" fill="{fill}" '
                f'stroke="{self.colour}"/>')


class Axis:
    """Spreads values between two coordinates, with a little room to spare."""

    def __init__(self, values: Sequence[float], start: float, end: float):
        spare = (max(values) - min(values)) / 25 or 1
        self.low, self.high = min(values) - spare, max(values) + spare
        self.start, self.end = start, end

    def __contains__(self, value: float) -> bool:
        return self.low <= value <= self.high

    def __call__(self, value: float) -> float:
        return self.start + ((self.end - self.start) * (value - self.low) /
                             (self.high - self.low))


def text(x: float, y: float, words: str, anchor: str = "middle",
         more: str = "") -> str:
    return (f'<text x="{x:.0f}" y="{y:.0f}" text-anchor="{anchor}"{more}>'
            f"{escape(words)}</text>")


def grid(across: Axis, up: Axis) -> Iterator[str]:
    for kbps in (digit * 10 ** power for power in range(7)
                 for digit in (1, 2, 5)):
        if math.log(kbps) in across:
            x = across(math.log(kbps))
            yield f'<path d="M{x:.1f} {up.start}V{up.end}" stroke="{GRID}"/>'
            yield text(x, up.start + 15, str(kbps))
    for decibels in range(0, 100, 2):
        if decibels in up:
            y = up(decibels)
            yield (f'<path d="M{across.start} {y:.1f}H{across.end}" '
                   f'stroke="{GRID}"/>')
            yield text(across.start - 5, y + 4, str(decibels), "end")
    yield (f'<path d="M{across.start} {up.end}V{up.start}H{across.end}" '
           f'fill="none" stroke="{INK}"/>')


def panel(title: str, lines: Sequence[Line],
          curves: Sequence[Curve]) -> Iterator[str]:
    points = [point for curve in curves for point in curve]
    across = Axis([math.log(p.kbps) for p in points], LEFT,
                  PANEL_WIDTH - RIGHT)
    up = Axis([p.decibels for p in points], PANEL_HEIGHT - BOTTOM, TOP)
    middle = (across.start + across.end) / 2
    yield from grid(across, up)
    yield text(middle, TOP - 8, title, more=' font-weight="bold"')
    yield text(middle, up.start + 31, "kbit/s")
    yield text(-(up.start + up.end) / 2, 17, "luma PSNR, dB",
               more=' transform="rotate(-90)"')
    for line, curve in zip(lines, curves):
        places = [(across(math.log(p.kbps)), up(p.decibels)) for p in curve]
        yield line.through(places)
        yield from (line.mark(*place) for place in places)


def legend(columns: Sequence[Sequence[Line]]) -> Iterator[str]:
    """The columns end level, so that rivals stand side by side."""
    for column, lines in enumerate(columns):
        x = LEFT + column * LEGEND_COLUMN
        first = max(map(len, columns)) - len(lines) + 1
        for row, line in enumerate(lines, first):
            y = row * LEGEND_STEP
            yield line.through([(x, y), (x + 34, y)])
            yield line.mark(x + 17, y)
            yield text(x + 42, y + 4, line.name, "start")


def rate_distortion(lines: Sequence[Line],
                    panels: Mapping[str, Sequence[Curve]]) -> str:
    """Each panel has one curve for each of the lines."""
    columns = [[line for line in lines if line.dashed == dashed]
               for dashed in (False, True)]
    top = LEGEND_STEP * max(map(len, columns)) + 10
    width = COLUMNS * PANEL_WIDTH
    height = top + math.ceil(len(panels) / COLUMNS) * PANEL_HEIGHT
    parts = [
        f'<svg xmlns="http://www.w3.org/2000/svg" width="{width}" '
        f'height="{height}" viewBox="0 0 {width} {height}" '
        f'font-family="sans-serif" font-size="12" fill="{INK}">',
        "<!-- SPDX-License-Identifier: GPL-2.0 -->",
        "<title>Rate and distortion of kavc and x264</title>",
        f'<rect width="{width}" height="{height}" fill="#fff"/>',
        *legend(columns)]
    for number, (title, curves) in enumerate(panels.items()):
        row, column = divmod(number, COLUMNS)
        parts += [f'<g transform="translate({column * PANEL_WIDTH} '
                  f'{top + row * PANEL_HEIGHT})">',
                  *panel(title, lines, curves), "</g>"]
    return "\n".join([*parts, "</svg>\n"])
