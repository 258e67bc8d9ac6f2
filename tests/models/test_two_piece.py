"""The shape of `recommended`: skew and a floor over years, and the record of misses over days."""

import numpy as np
import pandas as pd
import pytest
from helpers import curve_frame
from scipy.stats import t

from curvecast.errors import ModelError
from curvecast.history import History, RiskFactor
from curvecast.models import create_model, path_chunks
from curvecast.models.recommended._track_record import TrackRecord

MODEL = create_model("recommended")
TENORS = np.array([1, 2, 5, 10, 20, 30, 50])


def ending_at(level, months=60, freq="ME"):
    frame = curve_frame(months, freq, tenors=TENORS)
    return frame - frame.iloc[-1] + level


def slow_deviation(rates, tenor, falls):
    """The recipe of docs/methods.md, for one series of month ends."""
    height = [(max(rate, -0.005) + 0.02) / 0.07 if falls else 1.0 for rate in rates]
    yearly = [((rates[i + 12] - rates[i]) / max(height[i], height[i + 12])) ** 2 for i in range(len(rates) - 12)]
    prior = 0.012 * (min(tenor, 30) / 5) ** -0.1
    long_run = (sum(yearly) + 180 * prior**2) / (len(yearly) + 180)
    monthly = pd.Series([((rates[i + 1] - rates[i]) / max(height[i : i + 2])) ** 2 for i in range(len(rates) - 1)])
    recent = monthly.ewm(halflife=9).mean().iloc[-1] * 12 * 1.4
    return height[-1] * np.sqrt(0.75 * long_run + 0.25 * recent)


def test_the_one_year_tails_are_the_documented_ones_in_marginals_and_in_paths():
    frame = ending_at(0.02)
    fitted = MODEL.fit(History.from_frame(frame))
    rng = np.random.default_rng(0)
    reach = t.ppf(0.995, 12) * np.sqrt(10 / 12)
    expected = [
        [sign * reach * slow_deviation(frame[f"{tenor}Y"].tolist(), tenor, sign < 0) for tenor in TENORS]
        for sign in (-1, 1)
    ]
    for draws, tolerance in ((fitted.marginals(12, 0, rng), 0.001), (fitted.simulate(12, 60_000, rng)[:, -1], 0.04)):
        tails = np.quantile(draws - fitted.mean(12)[-1], [0.005, 0.995], axis=0)
        np.testing.assert_allclose(tails, expected, rtol=tolerance)


@pytest.mark.parametrize("level", [-0.008, 0.0, 0.03])
def test_skew_and_floor_hold_over_five_years_on_five_years_of_history(level):
    history = History.from_frame(ending_at(level))
    paths = MODEL.fit(history).simulate(60, 4000, np.random.default_rng(0))
    low, high = np.quantile(paths[:, 11::12] - level, [0.005, 0.995], axis=0)
    assert paths.min() > min(level, -0.005) - 0.015
    assert (high > -1.1 * low).all()
    assert (np.diff(high, axis=0) > 0).all()
    assert ((high[0] > 0.02) & (high[0] < 0.04)).all()  # also at 20 to 50 years


def test_a_rise_from_below_zero_does_not_make_falls_wider_than_rises():
    """As in the euro area from 2020 to 2025."""
    path = np.concatenate([np.full(30, -0.006), np.linspace(-0.006, 0.035, 15), np.linspace(0.035, 0.02, 27)])
    frame = (0.1 * ending_at(0.0, 72)).add(path, axis=0)
    fitted = MODEL.fit(History.from_frame(frame))
    draws = fitted.marginals(12, 0, np.random.default_rng(0)) - fitted.mean(12)[-1]
    low, high = np.quantile(draws, [0.005, 0.995], axis=0)
    assert (-low < 0.8 * high).all()


def test_paths_that_explode_are_refused():
    fitted = create_model("random-walk").fit(History.from_frame(100 * ending_at(0.0)))
    with pytest.raises(ModelError, match="paths explode"):
        list(path_chunks(fitted, 60, 200, np.random.default_rng(0)))


def test_the_mirrored_shape_is_still_there():
    fitted = create_model("recommended", shape="mirrored").fit(History.from_frame(ending_at(0.0)))
    draws = fitted.marginals(12, 0, np.random.default_rng(0)) - fitted.mean(12)[-1]
    np.testing.assert_allclose(draws, -draws[::-1], atol=1e-15)


def test_a_year_in_days_has_the_shape_of_a_year_in_months():
    daily = History.from_frame(ending_at(0.0, 1300, "B"))
    rng = np.random.default_rng(0)
    tails = [
        np.quantile(fitted.marginals(steps, 0, rng) - fitted.mean(steps)[-1], 0.995, axis=0)
        for fitted, steps in ((MODEL.fit(daily), 252), (MODEL.fit(daily.sampled("m")), 12))
    ]
    np.testing.assert_allclose(*tails, rtol=1e-6)


def test_a_price_keeps_its_own_volatility_and_its_dependence_on_rates():
    rates = ending_at(0.02, 400)["10Y"]
    noise = np.random.default_rng(1).normal(0, 0.03, 400).cumsum()
    frame = pd.DataFrame({"10Y": rates, "share": np.exp(noise - 15 * rates)})
    history = History.from_frame(frame, [RiskFactor("10Y", "rate", "market", 10.0), RiskFactor("share", "price")])
    steps = MODEL.fit(history).simulate(12, 4000, np.random.default_rng(0))[:, 0]
    past = np.diff(history.states, axis=0)
    assert np.log(steps[:, 1]).std() == pytest.approx(past[:, 1].std(), rel=0.25)
    assert np.corrcoef(steps[:, 0], np.log(steps[:, 1]))[0, 1] == pytest.approx(np.corrcoef(past.T)[0, 1], abs=0.1)


def test_a_record_of_misses_widens_and_only_skewed_errors_skew():
    rng = np.random.default_rng(0)
    pool = rng.standard_normal((20_000, 3))

    def tails(errors):
        return np.quantile(TrackRecord.of(errors, pool, 1).applied(pool), [0.025, 0.975], axis=0).mean(axis=1)

    assert tails(rng.standard_normal((2000, 3))) == pytest.approx([-1.96, 1.96], abs=0.15)
    assert tails(1.3 * rng.standard_normal((2000, 3))) == pytest.approx([-2.55, 2.55], abs=0.2)
    low, high = tails(rng.exponential(size=(2000, 3)) - 1)
    assert high > -1.1 * low
