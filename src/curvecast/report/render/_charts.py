"""Charts as inline SVG and HTML, which need no script and no network.

Only the marks are SVG, which stretches to any width. The words and the ticks are HTML, so that they keep their size on
a phone and on paper, and the browser does all the layout.
"""

from collections.abc import Callable, Iterator
from html import escape

import numpy as np

from curvecast._numeric import Floats
from curvecast.report.render._blocks import Chart
from curvecast.report.render._panel import Mark, Panel
from curvecast.report.render._scales import Scale

_SIDE = 1000  # of the square in which marks are drawn
_FARTHEST = 1000 * _SIDE  # a point that lies further out is drawn there, well out of sight
_DASH_ARRAYS = {"solid": "", "dashed": ' stroke-dasharray="6 4"', "dotted": ' stroke-dasharray="2 3"'}


def chart(caption: str, draw: Callable[..., None], panels: int = 1, height: float = 13) -> Chart:
    """A row of panels, `height` lines of text high. `draw` gets each as a `Panel`, and its labels go in one legend."""
    row = [Panel() for _ in range(panels)]
    draw(*row)
    drawn = "".join(_panel(panel, height) for panel in row)
    return Chart(caption, f'<div class="panels">{drawn}</div>{_legend(row)}')


def _panel(panel: Panel, height: float) -> str:
    x = panel.x_scale
    y = panel.y_scale
    across = [(float(x.share(value)), label) for value, label in panel.x_ticks]
    up = [(float(y.share(value)), label) for value, label in y.number_ticks()]
    grid = "".join(f"M0 {_SIDE * (1 - share):.0f}H{_SIDE}" for share, _ in up)
    marks = "".join(_mark(mark, x, y) for mark in panel.marks)
    ticks = [f'<i class="y" style="bottom:{share:.1%}">{label}</i>' for share, label in up]
    kind = "name" if panel.names else "x"
    ticks += [f'<i class="{kind}" style="left:{share:.1%}">{escape(label)}</i>' for share, label in across]
    left = max((len(label) for _, label in up), default=0)
    below = max((len(label) for _, label in panel.names), default=2)
    return (
        f'<div class="panel"><p><b>{escape(panel.title)}</b> {escape(panel.ylabel.rstrip(", "))}</p>'
        f'<div class="plot" style="height:{height:g}em;margin:0 1ch {below + 1}ch {left + 1}ch">'
        f'<svg viewBox="0 0 {_SIDE} {_SIDE}" preserveAspectRatio="none"><path class="grid" d="{grid}"/>{marks}</svg>'
        f'{"".join(ticks)}</div><p class="along">{escape(panel.xlabel)}</p></div>'
    )


def _mark(mark: Mark, x: Scale, y: Scale) -> str:
    right = _SIDE * x.share(mark.x)
    down = _SIDE * (1 - y.share(mark.y))
    stroke = f'stroke="{mark.colour}" stroke-width="{mark.size:g}"{_DASH_ARRAYS[mark.dashes]}'
    match mark.shape:
        case "level":
            return f'<path {stroke} d="M0 {down[0]:.0f}H{_SIDE}"/>'
        case "upright":
            return f'<path {stroke} d="M{right[0]:.0f} 0V{_SIDE}"/>'
        case "line":
            path = "".join(f"M{' '.join(_points(right[run], down[run]))}" for run in _unbroken(right, down))
            return f'<path {stroke} d="{path}"/>'
        case "dots":  # lines of no length, whose round ends do not stretch with the panel
            is_known = np.isfinite(right) & np.isfinite(down)
            path = "".join(f"M{point}h0" for point in _points(right[is_known], down[is_known]))
            return f'<path {stroke} stroke-linecap="round" d="{path}"/>'
        case "area":
            base = _SIDE * (1 - y.share(mark.base))
            outlines = [
                [*_points(right[run], down[run]), *reversed(_points(right[run], base[run]))]
                for run in _unbroken(right, down, base)
            ]
            path = "".join(f"M{' '.join(outline)}Z" for outline in outlines)
            return f'<path fill="{mark.colour}" fill-opacity="{mark.opacity:g}" d="{path}"/>'


def _unbroken(*coordinates: Floats) -> Iterator[slice]:
    """The runs of points that have all their coordinates."""
    is_known = np.isfinite(coordinates).all(axis=0)
    ends = np.flatnonzero(np.diff(is_known, prepend=False, append=False))
    return map(slice, ends[::2], ends[1::2])


def _points(right: Floats, down: Floats) -> list[str]:
    whole = np.clip([right, down], -_FARTHEST, _FARTHEST).round().astype(int).tolist()
    return list(map("{},{}".format, *whole))


def _legend(panels: list[Panel]) -> str:
    """One entry for each label, however many panels use it."""
    marks = {mark.label: mark for panel in panels for mark in panel.marks if mark.label}
    entries = [f"<span>{_swatch(mark)}{escape(label)}</span>" for label, mark in marks.items()]
    return f'<p class="legend">{" ".join(entries)}</p>' if entries else ""


def _swatch(mark: Mark) -> str:
    if mark.shape in ("area", "dots"):
        return f'<i class="{mark.shape}" style="background:{mark.colour};opacity:{mark.opacity:g}"></i>'
    return f'<i style="border-top:2px {mark.dashes} {mark.colour}"></i>'
