"""Marks stand where their values say. Expected places are worked by hand, on a square of 1,000 with margins of 4%."""

import re

import numpy as np
import pandas as pd
import pytest
from board_cases import at_ratio

from curvecast.report.render._bars import bar_chart
from curvecast.report.render._blocks import Bar
from curvecast.report.render._charts import chart
from curvecast.report.render._panel import Panel
from curvecast.report.render._scales import Scale, days
from curvecast.report.sections._ratio_axis import draw_limits
from curvecast.results import Limits, RunView


def test_a_line_meets_its_ticks_and_breaks_where_it_has_no_value():
    markup = chart("", lambda axes: axes.line([0, 1, 2, 3, 4], [0, 50, np.nan, np.inf, 100], "<b>")).markup
    assert 'd="M37,963 269,500M963,37"' in markup  # 0.04 / 1.08 is 0.037
    assert '<i class="y" style="bottom:96.3%">100</i>' in markup and '<i class="x" style="left:26.9%">1</i>' in markup
    assert "&lt;b&gt;" in markup


@pytest.mark.parametrize(
    ("low", "high", "labels"),
    [
        (-0.0012, 0.0021, "-0.0010 -0.0005 0.0000 0.0005 0.0010 0.0015 0.0020"),
        (0, 0.65, "0.0 0.1 0.2 0.3 0.4 0.5 0.6"),
        (900, 4100, "1,000 1,500 2,000 2,500 3,000 3,500 4,000"),
    ],
)
def test_ticks_are_round(low, high, labels):
    assert " ".join(label for _, label in Scale(low, high).number_ticks()).replace("\N{MINUS SIGN}", "-") == labels


@pytest.mark.parametrize("values", [[], [np.nan], [0, 0], [-3.0], [0.03, 0.03 + 1e-17], [1e-300, 1e300]])
def test_any_values_have_an_axis(values):
    assert 2 <= len(Scale.around([np.array(values, float)]).number_ticks()) <= 8


@pytest.mark.parametrize(
    ("first", "last", "labels"),
    [
        ("1962-01-31", "2026-03-31", ["1980", "2000", "2020"]),
        ("2024-11-15", "2025-02-10", ["2024-12", "2025-01", "2025-02"]),
        ("2025-03-03", "2025-03-07", ["2025-03-05"]),
    ],
)
def test_dates_have_ticks_at_years_or_months(first, last, labels):
    ticks = Scale(*days(pd.to_datetime(pd.Series([first, last])))).date_ticks()
    assert [label for _, label in ticks] == labels
    assert [pd.Timestamp(place, unit="D") for place, _ in ticks] == list(map(pd.Timestamp, labels))


def test_bars_start_at_nil_on_either_side():
    markup = bar_chart("", [Bar("a", -1, ""), Bar("b", 3, ""), Bar("c", np.inf, "")], {"limit": 1}).markup
    assert re.findall(r"left:([\d.]+)%;width:([\d.]+)%", markup) == [("0.0", "25.0"), ("25.0", "75.0")]
    assert '<u style="left:50.0%' in markup


@pytest.mark.parametrize(("main", "limits"), [([2.0, 1.8], (0, 300)), ([0.5, -1.0], (-105, 210))])
def test_a_wild_band_does_not_stretch_the_ratios_axis(tables, main, limits):
    axes = Panel()
    axes.band([0, 1], [-2000, -2000], [2000, 2000])
    draw_limits(axes, Limits(RunView(at_ratio(tables, 2.0))), pd.Series(main))
    assert (axes.y_scale.low, axes.y_scale.high) == pytest.approx(limits)
