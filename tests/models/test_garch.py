import numpy as np
import pandas as pd
import pytest
from arch import arch_model
from helpers import curve_frame, real_market
from markets import equity_market, price_history
from scipy.stats import genpareto, norm
from scipy.stats import t as student
from statsmodels.tsa.ar_model import ar_select_order

from curvecast.backtest import rolling_forecasts
from curvecast.curves import build_history
from curvecast.history import History
from curvecast.models import create_model
from curvecast.models.filtered._pareto_tails import pareto_tails
from curvecast.models.filtered.garch._constant_correlation import tse_test
from curvecast.models.filtered.garch._garch import autoregression, backcast
from curvecast.models.filtered.garch._garch_kernels import fit_garch, garch_loss, grid_losses
from curvecast.schemas import BacktestSettings, CurveSettings


@pytest.mark.parametrize("seed", range(3))
@pytest.mark.parametrize("distribution", ["normal", "t"])
def test_garch_agrees_with_arch(seed, distribution):
    returns = equity_market(seed)[0][:, 0] * np.sqrt(8 / np.random.default_rng(seed).chisquare(8, 1500))
    returns /= returns.std()
    theirs = arch_model(returns, mean="Zero", dist=distribution).fit(disp="off")
    ours = fit_garch(returns**2, backcast(returns**2), np.inf if distribution == "normal" else 0.0, 1e-8)
    assert -ours[4] == pytest.approx(theirs.loglikelihood, abs=1e-3)
    np.testing.assert_allclose(ours[: len(theirs.params)], theirs.params, rtol=0.02)


@pytest.mark.parametrize("dates", [31, 64, 1001])
@pytest.mark.parametrize("freedom", [np.inf, 2.5, 8.0])
def test_the_likelihood_is_scipys_density_along_the_recursion(dates, freedom):
    """The series stands still for a third of its dates, and then jumps."""
    returns = np.random.default_rng(dates).standard_normal(dates)
    returns[dates // 3 : 2 * dates // 3] = 0
    returns[2 * dates // 3] = 30

    def plain_loss(omega, alpha, beta):
        variances = [omega + (alpha + beta) * 1.2]
        for value in returns[:-1]:
            variances.append(omega + alpha * value**2 + beta * variances[-1])
        if freedom == np.inf:
            return -norm.logpdf(returns, scale=np.sqrt(variances)).sum()
        return -student.logpdf(returns, freedom, scale=np.sqrt(np.array(variances) * (1 - 2 / freedom))).sum()

    for parameters in ((0.05, 0.1, 0.85), (1e-8, 0.9, 0.0)):
        assert garch_loss(returns**2, 1.2, *parameters, freedom) == pytest.approx(plain_loss(*parameters), rel=1e-11)
    persistences = (0.5, 0.8, 0.95, 0.98, 0.995, 0.999)
    expected = [plain_loss(1 - kept, alpha, kept - alpha) for kept in persistences for alpha in (0.02, 0.06, 0.15)]
    np.testing.assert_allclose(np.diff(grid_losses(returns**2, 1.2, freedom)), np.diff(expected), atol=1e-8)


def test_orders_are_those_of_statsmodels():
    changes = np.random.default_rng(0).standard_normal((1002, 4))
    changes = changes[2:] + changes[1:-1] * [0, 0.3, 0.6, 0] + changes[:-2] * [0, 0, 0, 0.3]
    orders = [len(ar_select_order(column, 5, "aic", trend="n").ar_lags or ()) for column in changes.T]
    assert list((autoregression(changes, 5) != 0).sum(axis=0)) == orders


def test_paths_follow_the_recursion_written_out():
    history = price_history(equity_market(0, 600, (2, 0, 0))[0])
    fitted = create_model("ccc-garch", order=1).fit(history)
    draws = (len(fitted.shocks) * np.random.default_rng(5).random(4)).astype(int)
    (omega, alpha, beta), (phi,), scale = fitted.garch.parameters, fitted.garch.coefficients, np.diag(fitted.decode)
    level, change, variance = history.states[-1], np.diff(history.states, axis=0)[-1] / scale, fitted.variance
    for draw in draws:
        surprise = np.sqrt(variance) * fitted.shocks[draw]
        change, variance = phi * change + surprise, omega + alpha * surprise**2 + beta * variance
        level = level + scale * change
    np.testing.assert_allclose(fitted.simulate(4, 1, np.random.default_rng(5))[0, -1], np.exp(level))


def test_riskmetrics_is_the_weighted_covariance_of_pandas():
    frame = curve_frame()
    expected = (frame["1Y"].diff() * frame["10Y"].diff()).ewm(alpha=0.06).mean().iloc[-1]
    assert create_model("riskmetrics").fit(History.from_frame(frame)).covariance[1, 4] == pytest.approx(expected)


def test_pareto_tails_find_a_known_quantile_beyond_the_sample():
    draws = genpareto.rvs(0.2, size=(2000, 200), random_state=0)
    pool = pareto_tails(draws, 0.1)
    assert np.median(np.quantile(pool, 0.9998, axis=0)) == pytest.approx(genpareto.ppf(0.9998, 0.2), rel=0.08)
    np.testing.assert_allclose(np.median(pool, axis=0), np.median(draws, axis=0))


def test_tse_keeps_its_level_and_sees_moving_correlation():
    def p_value(seed, response):
        rng = np.random.default_rng(seed)
        shocks = rng.standard_normal((1500, 2))
        for t in range(1, len(shocks)):
            rho = min(max(0.3 + response * shocks[t - 1, 0] * shocks[t - 1, 1], -0.9), 0.9)
            shocks[t, 1] = rho * shocks[t, 0] + np.sqrt(1 - rho**2) * shocks[t, 1]
        return tse_test(shocks, np.ones_like(shocks), np.zeros(2))[2]

    assert 0.02 <= np.mean([p_value(seed, 0) < 0.05 for seed in range(300)]) <= 0.1
    assert p_value(0, 0.2) < 0.001


@pytest.mark.parametrize("name", ["ccc-garch", "factor-garch", "fgd", "riskmetrics", "ewma-fhs"])
def test_percent_and_decimals_give_the_same_paths(name):
    frame = curve_frame(500).round(4)
    model = create_model(name, **{"steps": 8} if name == "fgd" else {})
    decimal, percent = (
        model.fit(History.from_frame(frame * unit)).simulate(5, 200, np.random.default_rng(0)) for unit in (1, 100)
    )
    np.testing.assert_allclose(100 * decimal, percent, atol=1e-6)


@pytest.mark.parametrize(
    ("name", "settings"),
    [
        ("ccc-garch", {}),
        ("ccc-garch", {"likelihood": "student-t", "tails": "pot"}),
        ("factor-garch", {}),
        ("fgd", {"refit_every": 125}),
    ],
)
def test_the_zero_bound_years_fit_cleanly(data, name, settings):
    history = build_history(
        real_market(data / "federal-reserve/FRB_H15.csv", since="2006-01-01"), CurveSettings(as_quoted=True)
    )[0]
    forecasts, findings = rolling_forecasts(
        history, create_model(name, **settings), ["1d"], BacktestSettings(start="2011-01-01", end="2014-12-31")
    )
    width = forecasts["q0.995"] - forecasts["q0.005"]
    assert not findings and 0 < width.min() < width.max() < 0.01
    assert pd.Series.between(forecasts["realised"], forecasts["q0.005"], forecasts["q0.995"]).mean() > 0.975
