import numpy as np
import pandas as pd
import pytest
from helpers import cli, curve_frame, curve_history, real_history, write_rates
from scipy.stats import norm
from sklearn.gaussian_process import GaussianProcessRegressor
from sklearn.gaussian_process.kernels import RBF, DotProduct, Matern
from sklearn.kernel_ridge import KernelRidge
from sklearn.linear_model import Ridge
from statsmodels.tsa.api import ARIMA, VAR, AutoReg, ETSModel

from curvecast.backtest import rolling_forecasts, score_table
from curvecast.curves import Quotes, fit_curve
from curvecast.errors import ModelError
from curvecast.history import History, RiskFactor
from curvecast.models import Forecaster, ProcessModel, checked_mean, create_model, model_names, thesis_protocol
from curvecast.models.forecasters.bayesian._search import bayesian_search, expected_improvement
from curvecast.models.forecasters.classical._arima_and_smoothing import auto_arima, auto_smoothing
from curvecast.models.forecasters.krls._kernel_ridge import KernelSpectrum
from curvecast.models.forecasters.rvfl._network import Layer, Posterior, two_ridges
from curvecast.schemas import BacktestSettings, CurveSettings

THESIS = [name for name in model_names() if isinstance(create_model(name), ProcessModel)]
MONTHLY = curve_history(150, "ME", persistence=0.95)
X, Y = np.random.default_rng(0).standard_normal((2, 40, 3))


@pytest.mark.parametrize("activation", ["relu", "sigmoid", "tanh"])
def test_two_ridges_are_one_ridge_on_rescaled_columns(activation):
    regressors, stretch = Layer.of(X, 7, activation)(X), np.sqrt([0.3] * 3 + [20.0] * 7)
    theirs = Ridge(1.0, fit_intercept=False).fit(regressors / stretch, Y).coef_.T / stretch[:, None]
    np.testing.assert_allclose(two_ridges(regressors, 3, Y, np.array([[0.3, 20.0]]))[0], theirs, atol=1e-10)


def test_the_posterior_is_a_gaussian_process_with_a_linear_kernel_and_gcv_uses_the_hat_matrix():
    posterior = Posterior.fit(X, Y[:, :1], 2.0)
    mean, deviation = (
        GaussianProcessRegressor(DotProduct(0, "fixed"), alpha=2.0).fit(X, Y[:, 0]).predict(Y, return_std=True)
    )
    np.testing.assert_allclose(Y @ posterior.coefficients[:, 0], mean)
    np.testing.assert_allclose(posterior.deviation(Y)[:, 0] * np.sqrt(2.0 / posterior.noise), deviation)
    hat = X @ np.linalg.solve(X.T @ X + 2 * np.eye(3), X.T)
    assert posterior.gcv == pytest.approx(
        40 * np.sum((Y[:, 0] - hat @ Y[:, 0]) ** 2) / np.sum(Y[:, 0] ** 2) / (39 - np.trace(hat)) ** 2
    )


@pytest.mark.parametrize(
    ("kernel", "theirs"),
    [
        ("gaussian", RBF([2, 1, 4])),
        ("matern-3/2", Matern([2, 1, 4], nu=1.5)),
        ("matern-5/2", Matern([2, 1, 4], nu=2.5)),
    ],
)
def test_krls_and_its_effects_agree_with_scikit_learn_and_finite_differences(kernel, theirs):
    basis, peer = (
        KernelSpectrum.of(kernel, X, 1 / np.array([2, 1, 4])),
        KernelRidge(0.1, kernel="precomputed").fit(theirs(X), Y),
    )
    weights = basis.weights(Y, np.array([0.1]))[0]
    np.testing.assert_allclose(basis.similarities(Y) @ weights, peer.predict(theirs(Y, X)), atol=1e-9)
    slopes = [
        (peer.predict(theirs(Y + step, X)) - peer.predict(theirs(Y - step, X))) / 2e-5 for step in 1e-5 * np.eye(3)
    ]
    np.testing.assert_allclose(basis.effects(Y, weights), np.stack(slopes, axis=1), atol=1e-6)


@pytest.mark.parametrize("name", ["rvfl", "dns-rvfl", "krls", "dns-krls"])
def test_a_grid_in_one_batch_equals_fitting_each_candidate(name):
    model = create_model(name)
    candidates = model.candidates()[-4:]
    np.testing.assert_allclose(
        model.forecasts(MONTHLY, 6, candidates), ProcessModel.forecasts(model, MONTHLY, 6, candidates), atol=1e-9
    )


def test_autoregressions_agree_with_statsmodels():
    rates = MONTHLY.values
    ar, direct, var = (
        create_model(name, factors="none", **extra).fit(MONTHLY).mean(6)
        for name, extra in (("dns-ar", {}), ("dns-ar", {"direct": True}), ("dns-var", {"lags": 2}))
    )
    np.testing.assert_allclose(ar[:, 2], AutoReg(rates[:, 2], 1).fit().forecast(6))
    assert direct[5, 2] == pytest.approx(np.polyval(np.polyfit(rates[:-6, 2], rates[6:, 2], 1), rates[-1, 2]))
    np.testing.assert_allclose(var, VAR(rates).fit(2).forecast(rates, 6))


def test_a_drifting_mean_follows_a_shift_that_a_fixed_one_undoes():
    frame = curve_frame(300, "ME", persistence=0.5)
    frame.iloc[200:] += 0.03
    fixed, drifting = (
        create_model("dns-ar", **extra).fit(History.from_frame(frame)).mean(120)[-1]
        for extra in ({}, {"mean_half_life": 12})
    )
    assert np.abs(drifting - frame.iloc[200:].mean()).max() < 0.002 < np.abs(fixed - frame.iloc[200:].mean()).min()


@pytest.mark.filterwarnings("ignore")
def test_arima_and_ets_forecast_as_statsmodels_does():
    from scipy.signal import lfilter

    values = lfilter([1], [1, -0.6], np.random.default_rng(2).standard_normal(400) + 0.3).cumsum()
    ours = auto_arima(values)
    assert ours.label == "ARIMA(1,1,0) with a constant"
    theirs = ARIMA(values, order=(1, 1, 0), trend="t").fit()
    np.testing.assert_allclose(ours.filter(values, 8)[1], theirs.forecast(8), atol=0.01)
    np.testing.assert_allclose(
        np.cumsum(ours.response(8) ** 2), theirs.get_forecast(8).var_pred_mean / theirs.params[-1], rtol=1e-3
    )
    smoothing = auto_smoothing(values)
    assert smoothing.label == "ETS(A,Ad,N)"
    np.testing.assert_allclose(
        smoothing.filter(values, 8)[1],
        ETSModel(values, trend="add", damped_trend=True).fit(disp=False).forecast(8),
        atol=0.05,
    )


def test_fpca_scores_are_those_of_the_levels_fitted_date_by_date():
    from scipy.interpolate import CubicSpline

    history, settings = MONTHLY.last(30), CurveSettings(method="hull-white", mean_reversion=10, volatility=0.01)
    levels = np.array(
        [
            fit_curve(Quotes.of(history.tenors, row, "zero", "continuous"), settings).curve.levels[:-1]
            for row in history.values
        ]
    )
    functions = CubicSpline(history.tenors, levels - levels.mean(axis=0), axis=1, bc_type="natural")(
        np.linspace(0.5, 20, 200)
    )
    components = np.linalg.svd(functions)[2][:2]
    with_constant = np.linalg.lstsq(np.vstack([np.full(200, 200**-0.5), components]).T, functions.T)[0]
    scores = create_model("fpca", components=2).space(history).core(history.values)
    np.testing.assert_allclose(np.abs(scores), np.abs(np.c_[with_constant[0], functions @ components.T]), atol=1e-8)


@pytest.mark.parametrize(("name", "held"), [("rvfl", "10Y"), ("dns-rvfl", "10Y"), ("dns-rvfl", "level")])
def test_a_conditional_forecast_keeps_to_its_path(name, held):
    fitted = create_model(name, hold=held, hold_path="50bp,1%").fit(MONTHLY)
    paths = fitted.simulate(3, 50, np.random.default_rng(0)) - MONTHLY.values[-1]
    moves = paths[..., 4] if held == "10Y" else (paths @ fitted.space.encode)[..., 0]
    np.testing.assert_allclose(moves.mean(axis=0), [0.005, 0.01, 0.01], atol=2e-4)
    assert moves.std(axis=0).max() < 2e-4


def test_expected_improvement_is_its_integral():
    assert expected_improvement(np.array(1.0), np.array(2.0), 0.5) == pytest.approx(
        norm(1, 2).expect(lambda x: 0.5 - x, ub=0.5)
    )


def branin(point):
    x, y = 15 * point[0] - 5, 15 * point[1]
    return (
        (y - 5.1 * x**2 / (4 * np.pi**2) + 5 * x / np.pi - 6) ** 2 + (10 - 10 / (8 * np.pi)) * np.cos(x) - 44.81
    ) / 51.95


@pytest.mark.parametrize(
    ("options", "seeds"), [({}, 50), ({"acquisition": "confidence-bound"}, 50), ({"surrogate": "random-forest"}, 3)]
)
def test_bayesian_search_beats_random_search_on_branin(options, seeds):
    assert branin([0.5427728, 0.1516667]) == pytest.approx(-1.047394, abs=1e-6)
    found = [bayesian_search(branin, 2, 40, np.random.default_rng(seed), **options)[1].min() for seed in range(seeds)]
    chance = branin(np.random.default_rng(0).random((2, 1000, 40))).min(axis=1)
    # The forest is slow, so here it only has to beat its own ten random points.
    start = branin(np.random.default_rng(0).random((2, 1000, 10))).min(axis=1)
    assert np.mean(found) < (chance if seeds == 50 else start).mean() and (
        seeds < 50 or np.median(found) < np.median(chance)
    )


@pytest.mark.parametrize("name", [name for name in THESIS if name != "dns-ets"])
def test_known_mean_reversion_beats_the_random_walk(name):
    """With a persistence of 0.7, the best RMSE a year ahead is 0.71 of the random walk's. ETS cannot revert."""
    history, settings = curve_history(260, "ME", persistence=0.7), BacktestSettings(start="2014-01-01", paths=100)
    forecasts = pd.concat(
        [rolling_forecasts(history, create_model(item), ["12m"], settings)[0] for item in (name, "random-walk")],
        ignore_index=True,
    )
    assert score_table(forecasts).query("model == @name")["rmse_ratio"].mean() < 0.9


@pytest.mark.parametrize("tune", ["grid", "bayesian"])
@pytest.mark.parametrize("name", THESIS)
def test_no_look_ahead_with_tuning_and_an_exogenous_series(name, tune):
    frame = curve_frame(75, "ME").assign(cpi=np.random.default_rng(0).standard_normal(75))
    series = [*curve_history(3).series, RiskFactor("cpi", "exogenous")]
    model = create_model(
        name,
        tune=tune,
        tuning_origins=1,
        tuning_steps=3,
        evaluations=5,
        **{"grid": {"decay": "0.5,1"}} if name in ("dns-arima", "dns-ets") else {},
    )
    changed, origin = frame + np.outer(np.arange(75) > 71, np.full(7, 0.01)), frame.index[71].date()
    first, second = (
        rolling_forecasts(
            History.from_frame(table, series), model, ["3m"], BacktestSettings(start=origin, end=origin, paths=100)
        )[0]
        for table in (frame, changed)
    )
    assert len(first) == 6 and (first["realised"] != second["realised"]).all()
    pd.testing.assert_frame_equal(first.loc[:, "mean":"q0.99"], second.loc[:, "mean":"q0.99"], check_exact=True)


@pytest.mark.parametrize("name", THESIS)
def test_constant_trending_and_short_series_give_a_forecast_or_a_clear_failure(name):
    flat = 0 * curve_frame(70, "ME") + 0.02
    with pytest.raises(ModelError, match="constant"):
        create_model(name).fit(History.from_frame(flat))
    for frame in (
        flat.add(np.arange(70) * 1e-4, axis=0),
        curve_frame(4, "ME"),
        flat.mul(1.06 ** np.arange(70) / 10, axis=0),
    ):
        try:
            assert np.abs(checked_mean(Forecaster(create_model(name)).at(History.from_frame(frame)), 60)).max() < 1
        except ModelError as failure:
            assert any(cause in str(failure) for cause in ("explode", "too few", "constant"))


@pytest.mark.parametrize(
    "settings", [{"meta_learner": "least-squares"}, {"meta_learner": "non-negative"}, {"members": 5}]
)
def test_each_meta_learner_beats_the_mean_on_dates_left_out(settings):
    fitted = create_model("rvfl-stacking", **settings).fit(MONTHLY)
    assert (fitted.process.innovations.std(axis=0) < 0.8 * MONTHLY.values[-60:].std(axis=0)).all()


def test_arima_intervals_and_exogenous_series_from_the_command_line(tmp_path):
    months = pd.date_range("2000-01-31", periods=120, freq="ME")
    pd.DataFrame({"inflation": np.sin(np.arange(120))}, months).to_csv(tmp_path / "macro.csv")
    files = write_rates(tmp_path / "r.csv", 100, "ME"), tmp_path / "macro.csv"
    table = cli(
        "forecast",
        *files,
        "--model",
        "dns-rvfl",
        "--horizons",
        "6m",
        "--set",
        "exogenous=inflation",
        "--set",
        "dns-rvfl.intervals=arima",
    ).table
    # The last month end that is 45 days old on 30 April 2009 is February's.
    assert table.set_index("series").loc["inflation", "current"] == pytest.approx(np.sin(109))
    assert "optimistic" in cli("tune", files[0], "--model", "dns-ar").err


def test_the_thesis_protocol_on_its_own_data(data):
    """Table 3.9 and appendix .0.5; the random walk's figures are from an independent script."""
    history = real_history(data / "fred/swaps-monthly")
    model = create_model("dns-rvfl", window=36, nodes=45, decay=1 / 24, fitting_errors=False)
    table = thesis_protocol(model, history, 36)
    assert table["windows"][0] == 124
    assert table["optimistic_rmse"][0] == pytest.approx(0.0120, rel=0.1)
    assert 0.9 < table["direct_penalty"][0] < 22 and table["hidden_penalty"][0] > 99
    assert table.query("hidden_penalty < 0.1")["optimistic_rmse"].min() > 1
    # That script's conventions are not recorded; annual coupons and annual compounding come nearest.
    annual = real_history(
        data / "fred/swaps-monthly",
        series={file.stem: {"compounding": "annual"} for file in (data / "fred/swaps-monthly").iterdir()},
    )
    annual = History.from_frame(np.expm1(annual.to_frame()))
    walks = [
        thesis_protocol(create_model("dns-ar", window=steps, decay=1), annual, steps)["random_walk"][0]
        for steps in (6, 36)
    ]
    assert walks == pytest.approx([0.00426, 0.01147], rel=0.006)


def test_a_held_rate_keeps_to_its_path_whatever_its_fitting_error():
    history = curve_history(120, "ME")
    fitted = create_model("dns-rvfl", tune="none", hold="10Y", hold_path="50bp").fit(history)
    paths = fitted.simulate(12, 20, np.random.default_rng(0))
    np.testing.assert_allclose(paths[:, :, 4], history.values[-1, 4] + 0.005, atol=1e-12)
