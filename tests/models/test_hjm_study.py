"""What the paper shows of an HJM fit: volatility functions, rolling estimates, and forecasts of forward rates."""

import numpy as np
import pandas as pd
import pytest
from helpers import curve_frame
from hjm_peer import two_curves
from sklearn.decomposition import PCA

from curvecast._parallel import in_process
from curvecast.backtest import rolling_forecasts
from curvecast.errors import InputError
from curvecast.history import History, RiskFactor
from curvecast.models import OnForwards, create_model, forward_history
from curvecast.report.render._blocks import Chart
from curvecast.report.sections._model_details import details_section
from curvecast.results import RunView
from curvecast.schemas import BacktestSettings

MODEL = create_model("hjm", bootstrap_refits=100)
HISTORY = two_curves([0.25, 1, 2, 5, 10])


@pytest.fixture(scope="module")
def tables():
    return MODEL.study(HISTORY, in_process)


def test_the_volatility_functions_are_scikit_learns_principal_components(tables):
    components = PCA(2).fit(MODEL.estimate(HISTORY)[1])
    for number in (0, 1):
        found = tables["hjm_volatility_functions"].query(f"component == {number + 1}")
        expected = components.components_[number] * np.sqrt(52 * components.explained_variance_[number])
        np.testing.assert_allclose(found["volatility"], expected * np.sign(expected.sum()), atol=5e-4)
        np.testing.assert_allclose(found["variance_share"], components.explained_variance_ratio_[number], atol=0.01)
        assert found["series"].tolist() == HISTORY.names
        assert found["standard_error"].between(1e-4, 5e-3).all()


def test_rolling_volatilities_and_correlations_are_those_of_the_window_that_ended_then(tables):
    """The standard errors are set against those of normal theory."""
    rolling = tables["hjm_volatilities_through_time"]
    date = rolling["date"].unique()[-2]
    found = rolling[rolling["date"] == date].set_index("of")
    short, long = MODEL.estimate(HISTORY.until(date.date()))[1][:, [5, 9]].T
    correlation = np.corrcoef(short, long)[0, 1]
    names = ["ibor 3M", "ibor 10Y", "ibor 3M with ibor 10Y"]
    volatilities = np.sqrt(52) * np.array([short.std(), long.std()])
    np.testing.assert_allclose(found.loc[names, "value"], [*volatilities, correlation], rtol=0.03)
    errors = [*volatilities / np.sqrt(2 * 156), (1 - correlation**2) / np.sqrt(156)]
    np.testing.assert_allclose(found.loc[names, "standard_error"], errors, rtol=0.3)


def test_the_report_draws_all_but_the_parameters(tables):
    stored = {f"model_{name}": table.assign(model="hjm", horizon="13w") for name, table in tables.items()}
    assert [isinstance(block, Chart) for block in details_section(RunView(stored)).blocks] == [False, True, True, True]


def test_the_forwards_of_a_straight_curve():
    """Y(x) = a + b x has the instantaneous forward a + 2 b x, and a + b (2 x - p) over a period p that ends at x."""
    tenors = np.array([0.25, 0.5, 1, 2, 5, 10])
    series = [RiskFactor(f"{curve} {tenor}", "rate", curve, tenor) for curve in ("ois", "six") for tenor in tenors]
    zeros = pd.DataFrame([np.tile(0.01 + 0.002 * tenors, 2)], pd.DatetimeIndex(["2020-01-31"]))
    forwards = forward_history(History.from_frame(zeros, series), {"six": 0.5}).values[0]
    np.testing.assert_allclose(forwards[:6], 0.01 + 0.004 * tenors)
    np.testing.assert_allclose(forwards[6:], 0.01 + 0.002 * (2 * tenors - np.minimum(tenors, 0.5)))


def test_forwards_need_whole_curves():
    frame = curve_frame(10)
    frame.iloc[:3, -1] = np.nan
    with pytest.raises(InputError, match="needs the whole curve"):
        forward_history(History.from_frame(frame))


def test_a_backtest_on_forwards_has_the_closed_forms_intervals():
    origin = HISTORY.dates[-10]
    settings = BacktestSettings(start=origin.item(), end=origin.item(), paths=20_000)
    rows, _ = rolling_forecasts(forward_history(HISTORY), OnForwards(model=MODEL), ["4w"], settings)
    fitted = MODEL.fit(HISTORY.until(origin))
    to_forwards = fitted.system.encode
    deviations = np.sqrt(np.diag(to_forwards @ fitted.covariance(4) @ to_forwards.T))
    np.testing.assert_allclose(rows["realised"], to_forwards @ HISTORY.values[-6])
    np.testing.assert_allclose(rows["mean"], to_forwards @ fitted.mean(4)[-1], atol=1e-6)
    np.testing.assert_allclose(rows["q0.975"] - rows["mean"], 1.96 * deviations, rtol=0.04)
