"""Charts as inline SVG, which needs no script and no network."""

import io
import re
import threading
import warnings
from collections.abc import Callable
from typing import Any

from curvecast.report.render._blocks import Chart

COLOURS = ("#1f4e79", "#d9730d", "#2a8c6b", "#b03a48", "#7b5ea7", "#6b7280", "#3fa7d6", "#a08a00", "#d167a8", "#5c3d2e")
_DRAWING = threading.Lock()  # matplotlib's settings are global, and a backfill has threads
_STYLE = {
    "svg.fonttype": "none",
    "text.parse_math": False,
    "font.size": 9.5,
    "axes.titlesize": 10,
    "axes.titlelocation": "left",
    "axes.spines.top": False,
    "axes.spines.right": False,
    "axes.edgecolor": "#9ca3af",
    "axes.grid": True,
    "axes.axisbelow": True,
    "axes.formatter.useoffset": False,
    "grid.color": "#e5e7eb",
    "legend.frameon": False,
    "lines.linewidth": 1.5,
}


def chart(
    caption: str, draw: Callable[..., None], panels: int = 1, height: float = 3.2, legend_columns: int = 5
) -> Chart:
    """A row of panels. `draw` gets one matplotlib axes for each, and whatever it labels goes in one legend below."""
    import matplotlib as mpl
    from cycler import cycler
    from matplotlib.figure import Figure

    style: Any = _STYLE | {"svg.hashsalt": caption, "axes.prop_cycle": cycler(color=COLOURS)}
    with _DRAWING, mpl.rc_context(style), warnings.catch_warnings():
        warnings.filterwarnings("ignore", "Glyph")  # the browser draws the text, in its own fonts
        figure = Figure(figsize=(9.6, height), layout="constrained")
        axes = figure.subplots(1, panels, squeeze=False)[0]
        draw(*axes)
        _add_legend(figure, legend_columns)
        stream = io.StringIO()
        figure.savefig(stream, format="svg", metadata=dict.fromkeys(("Date", "Creator", "Format", "Type")))
    return Chart(caption, _inline(stream.getvalue()))


def _add_legend(figure: Any, most_columns: int) -> None:
    """One entry for each label, however many panels use it."""
    handles = {}
    for panel in figure.axes:
        for handle, label in zip(*panel.get_legend_handles_labels(), strict=True):
            handles[label] = handle
    if handles:
        columns = min(len(handles), most_columns)
        figure.legend(list(handles.values()), list(handles), loc="outside lower center", ncols=columns)


def _inline(document: str) -> str:
    """An SVG file as an element of a page: with no fixed size, and without the ids that other charts would repeat."""
    svg = document[document.index("<svg") :]
    svg = re.sub(r'<g id="[^"]*"', "<g", svg)
    svg = re.sub(r"<svg [^>]*?(?= viewBox)", "<svg", svg)
    return re.sub(r' xmlns(:xlink)?="[^"]*"', "", svg, count=2)
