"""Bars that lie across the page, each between its label and its figure."""

import math
from collections.abc import Mapping, Sequence
from html import escape

from curvecast.report.render._blocks import Bar, Chart
from curvecast.report.render._panel import BLUE, INK, ORANGE, RED
from curvecast.report.render._scales import Scale

_LINE_COLOURS = (INK, ORANGE)


def bar_chart(caption: str, bars: Sequence[Bar], lines: Mapping[str, float] | None = None) -> Chart:
    """Bars from 0, crossed by an upright line at each of the values in `lines`, which are given by label."""
    lines = lines or {}
    ends = [0.0, *lines.values(), *(bar.value for bar in bars if math.isfinite(bar.value))]
    scale = Scale(min(ends), max(ends)) if any(ends) else Scale(0.0, 1.0)
    colours = dict(zip(lines, _LINE_COLOURS, strict=False))
    crossing = "".join(
        f'<u style="left:{scale.share(value):.1%};border-color:{colours[label]}"></u>' for label, value in lines.items()
    )
    rows = [
        f"<span>{escape(bar.label)}</span><div>{_bar(bar, scale)}{crossing}</div><b>{escape(bar.text)}</b>"
        for bar in bars
    ]
    keys = [f'<span><i style="border-top:2px solid {colours[label]}"></i>{escape(label)}</span>' for label in lines]
    legend = f'<p class="legend">{" ".join(keys)}</p>' if keys else ""
    return Chart(caption, f'<div class="bars">{"".join(rows)}</div>{legend}')


def _bar(bar: Bar, scale: Scale) -> str:
    if not math.isfinite(bar.value):
        return ""
    start, end = sorted([float(scale.share(0.0)), float(scale.share(bar.value))])
    return f'<i style="left:{start:.1%};width:{end - start:.1%};background:{RED if bar.is_alarming else BLUE}"></i>'
