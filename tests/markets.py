"""Simulated markets whose truth is known."""

import numpy as np
import pandas as pd

from curvecast.history import History, RiskFactor


def price_history(returns):
    """From (dates, assets) log returns in percent."""
    prices = 100 * np.exp(np.vstack([0 * returns[0], returns.cumsum(axis=0)]) / 100)
    frame = pd.DataFrame(prices, pd.bdate_range("2000-01-03", periods=len(prices)))
    return History.from_frame(frame, [RiskFactor(f"s{i}", "price") for i in range(returns.shape[1])])


def equity_market(seed, days=1500, kinds=(4, 3, 5), correlation=0.4):
    """Audrino and Barone-Adesi, (4.1) to (4.3): GARCH, threshold and cross-term assets. Returns and volatilities."""
    rng, count = np.random.default_rng(seed), sum(kinds)
    kind = np.repeat([0, 1, 2], kinds)

    def drawn(*ranges):
        return [rng.uniform(low, high, count) for low, high in ranges]

    g = drawn((0, 0.2), (0.05, 0.15), (0.8, 0.84))
    h = drawn((0, 0.3), (0.4, 0.6), (0.1, 0.3), (0.6, 0.8), (0.4, 0.6))
    c = drawn((0.05, 0.15), (0.8, 0.95), (-1.6, -1.4), (0.4, 0.6))
    other = (np.arange(count) + rng.integers(1, count, count)) % count
    shocks = np.sqrt(correlation) * rng.standard_normal((days + 200, 1)) + np.sqrt(
        1 - correlation
    ) * rng.standard_normal((days + 200, count))
    x, v, variances = np.zeros(count), np.ones(count), []
    for shock in shocks:
        threshold = np.where(
            x <= 0, h[0] + h[1] * x**2, np.where(v <= 0.5, 0.2 + h[2] * x**2 + h[3] * v, 0.8 + h[4] * v)
        )
        cross = (c[0] + 0.2 * np.abs(x[other]) + c[1] * x**2) * 0.8 * np.exp(c[2] * np.abs(x) * np.sqrt(v)) + (
            0.4 * x**2 + c[3] * v
        ) ** 0.75
        v = np.choose(kind, [g[0] + g[1] * x**2 + g[2] * v, threshold, cross])
        x = np.sqrt(v) * shock
        variances.append(v)
    volatility = np.sqrt(variances)[200:]
    return volatility * shocks[200:], volatility


def var_error(model, seed):
    """The mean absolute error of the one-day 99% value at risk over 500 days, after one fit on 1,000."""
    returns, volatility = equity_market(seed)
    history, errors = price_history(returns), []
    fitted = model.fit(history.until(history.dates[1000]))
    for day in range(1000, 1500):
        draws = fitted.update(history.until(history.dates[day])).marginals(1, 0, None)
        errors.append(100 * np.log(np.quantile(draws, 0.01, axis=0) / history.values[day]) + 2.3263 * volatility[day])
    return np.abs(errors).mean()
