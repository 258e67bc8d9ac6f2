"""What a notebook shows. The rates are flat, so each expected value can be read off the input."""

import numpy as np
import pandas as pd
import pytest
from helpers import curve_history
from matplotlib import pyplot as plt

from curvecast.curves import AnnualRateCurve, ShiftedCurve
from curvecast.factors import nelson_siegel_factors
from curvecast.history import History, RiskFactor
from curvecast.models import create_model

FLAT = AnnualRateCurve(lambda tenors: np.full(len(tenors), np.expm1(0.03)))
BATCH = ShiftedCurve(FLAT, np.array([1.0]), np.full((250, 1), 0.01))
SERIES = [*(RiskFactor(f"{tenor}Y", "rate", "market", tenor) for tenor in (1, 5, 10)), RiskFactor("DAX", "price")]
HISTORY = History.from_frame(
    pd.DataFrame([[0.03, 0.03, 0.03, 9000]] * 4, pd.date_range("2020-01-31", periods=4, freq="ME")), SERIES
)


@pytest.fixture(autouse=True)
def _no_window():
    plt.switch_backend("agg")
    yield
    plt.close("all")


def test_a_repr_is_one_short_line():
    history = "History(4 dates, 2020-01-31 to 2020-04-30: 1Y, 5Y, 10Y, DAX)"
    assert repr(HISTORY) == history
    assert repr(curve_history(5, tenors=range(1, 31))).endswith(": 1Y, 2Y, 3Y, 25 more, 29Y, 30Y)")
    assert repr(FLAT) == "AnnualRateCurve(zero rates: 1Y 3.000%, 10Y 3.000%, 30Y 3.000%)"
    assert repr(BATCH) == "ShiftedCurve(250 scenarios)"
    assert repr(nelson_siegel_factors(HISTORY)) == "Factors(4 dates, 4 series: level, slope, curvature, DAX)"
    assert repr(create_model("random-walk").fit(HISTORY)) == f"FittedWalk({history})"


@pytest.mark.parametrize(
    ("shown", "percents"),
    [(HISTORY, [3, 3, 3]), (FLAT, [3, 3]), (BATCH, [4] * 100), (nelson_siegel_factors(HISTORY), [3, 0, 0])],
    ids=["history", "curve", "batch", "factors"],
)
def test_a_plot_is_in_percent_on_labelled_axes(shown, percents):
    ax = shown.plot()
    assert ax.get_xlabel()
    assert ax.get_ylabel().endswith("(%)")
    for line, percent in zip(ax.lines, percents, strict=True):
        np.testing.assert_allclose(line.get_ydata(), percent, atol=1e-6)
    own = plt.subplots()[1]
    assert shown.plot(own) is own
    assert len(plt.get_fignums()) == 2


def test_prices_alone_are_drawn_in_levels():
    ax = HISTORY.select(np.array([3])).plot()
    assert (ax.get_ylabel(), list(ax.lines[0].get_ydata())) == ("Level", [9000] * 4)
