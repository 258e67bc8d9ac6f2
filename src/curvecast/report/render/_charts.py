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


def chart(caption: str, draw: Callable[..., None], panels: int = 1, height: float = 3.2, columns: int = 5) -> Chart:
    """`draw` gets one matplotlib axes per panel. Whatever it labels goes in one legend below."""
    import matplotlib as mpl
    from cycler import cycler
    from matplotlib.figure import Figure

    style: Any = _STYLE | {"svg.hashsalt": caption, "axes.prop_cycle": cycler(color=COLOURS)}
    with _DRAWING, mpl.rc_context(style), warnings.catch_warnings():
        warnings.filterwarnings("ignore", "Glyph")  # the browser draws the text, in its own fonts
        figure = Figure(figsize=(9.6, height), layout="constrained")
        axes = figure.subplots(1, panels, squeeze=False)[0]
        draw(*axes)
        legend = {
            label: handle for panel in axes for handle, label in zip(*panel.get_legend_handles_labels(), strict=True)
        }
        if legend:
            figure.legend(
                list(legend.values()), list(legend), loc="outside lower center", ncols=min(len(legend), columns)
            )
        stream = io.StringIO()
        figure.savefig(stream, format="svg", metadata=dict.fromkeys(("Date", "Creator", "Format", "Type")))
    svg = stream.getvalue()
    svg = re.sub(r'<g id="[^"]*"|<svg [^>]*?(?= viewBox)', lambda tag: tag[0].split()[0], svg[svg.index("<svg") :])
    return Chart(caption, re.sub(r' xmlns(:xlink)?="[^"]*"', "", svg, count=2))
