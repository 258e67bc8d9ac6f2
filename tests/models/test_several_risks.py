"""Curves in two currencies, a share index, an exchange rate and a spread, simulated together."""

from dataclasses import dataclass, replace

import numpy as np
import pandas as pd
import pytest

from curvecast.curves import build_history
from curvecast.errors import InputError, ModelError
from curvecast.history import History, RiskFactor
from curvecast.models import FittedModel, Hjm, create_model, forward_history, model_names, ready_history
from curvecast.schemas import Horizon
from tests.helpers import TENORS, curve_frame, real_market

MAIN_MODELS = ["recommended", "historical", "ewma-fhs", "random-walk", "ccc-garch"]
MONTHS = 240


def curves(*currencies):
    """The second curve lies near zero, and the first near 4%."""
    frames = [curve_frame(MONTHS, "ME", seed, persistence=0.9) - 0.03 * seed for seed in range(len(currencies))]
    factors = [
        RiskFactor(f"{code} {tenor:g}Y", "rate", code.lower(), tenor, code) for code in currencies for tenor in TENORS
    ]
    return pd.concat(frames, axis=1), factors


@pytest.fixture(scope="module")
def joint():
    """Monthly shocks of 4% to shares, 2.5% to the dollar and 20 bp to a spread, which rises as shares fall."""
    frame, factors = curves("EUR", "USD")
    correlation = [[1, -0.3, -0.7], [-0.3, 1, 0.2], [-0.7, 0.2, 1]]
    walks = np.random.default_rng(5).multivariate_normal(np.zeros(3), correlation, MONTHS).cumsum(axis=0)
    spread = 0.002 * walks[:, 2]
    frame = frame.assign(
        shares=100 * np.exp(0.04 * walks[:, 0]),
        dollar=0.9 * np.exp(0.025 * walks[:, 1]),
        spread=spread - spread.min() + 0.006,
        krone=0.134,
    )
    factors += [
        RiskFactor("Shares", "price"),
        RiskFactor("USD/EUR", "exchange rate", currency="USD"),
        RiskFactor("BBB", "spread"),
        RiskFactor("DKK/EUR", "exchange rate", currency="DKK"),
    ]
    return History.from_frame(frame, factors, discount="eur")


def moves(model, history, months, paths=4000):
    """A column per series: differences of rates and spreads, and logarithms of the others' ratios."""
    levels = create_model(model).fit(history).paths_frame(months, paths).xs(months, level="step")
    today = history.values[-1]
    ratios = np.where(history.is_price, levels / today, 1.0)
    return (levels - today).where(np.broadcast_to(~history.is_price, levels.shape), np.log(ratios))


@pytest.mark.parametrize("model", MAIN_MODELS)
def test_each_factor_keeps_its_size_and_its_dependence(joint, model):
    year = moves(model, joint, 12)
    assert year["Shares"].std() == pytest.approx(0.04 * np.sqrt(12), rel=0.3)
    assert year["USD/EUR"].std() == pytest.approx(0.025 * np.sqrt(12), rel=0.3)
    assert year["Shares"].corr(year["BBB"]) == pytest.approx(-0.7, abs=0.15)
    assert year["Shares"].corr(year["USD/EUR"]) == pytest.approx(-0.3, abs=0.25)  # twenty years show no better
    assert year["DKK/EUR"].abs().max() < 1e-9


@pytest.mark.parametrize("name", model_names())
def test_every_model_simulates_it_with_positive_prices_and_spreads(joint, name):
    model = create_model(name)
    model = create_model(name, calibrate=False) if "calibrate" in type(model).model_fields else model
    if name == "dns-var":
        with pytest.raises(ModelError, match="none of them constant"):
            model.fit(joint)
        joint = joint.select(np.flatnonzero(np.array(joint.names) != "DKK/EUR"))
    paths = model.fit(joint).paths_frame(12, 200)
    assert (paths[["Shares", "USD/EUR"]] > 0).all().all()
    assert paths["BBB"].min() >= 0
    assert paths["BBB"].std() > 0.001


@pytest.mark.parametrize(
    ("lowest", "state", "level"),
    [
        (0.02, 0.02, 0.02),
        (0.02, 0.09, 0.09),
        (0.02, 0.0, 0.02 / np.e),
        (0.02, -9.0, 0.0),
        (0.001, -9.0, -0.004),
        (-0.002, -9.0, -0.007),
    ],
)
def test_a_spread_bends_below_its_lowest_value_towards_zero_or_half_a_point_lower(lowest, state, level):
    frame = pd.DataFrame({"BBB": [0.05, lowest, 0.03]}, pd.date_range("2020-01-31", periods=3, freq="ME"))
    history = History.from_frame(frame, [RiskFactor("BBB", "spread")])
    assert history.to_levels(np.array([state])) == pytest.approx([level])


def test_a_spreads_floor_knows_no_later_low():
    frame = pd.DataFrame({"BBB": [0.02, 0.03, -0.01]}, pd.date_range("2020-01-31", periods=3, freq="ME"))
    history = History.from_frame(frame, [RiskFactor("BBB", "spread")])
    assert history.spread_floors == pytest.approx({"BBB": -0.015})
    assert history.until("2020-02-29").spread_floors == {"BBB": 0.0}


def test_each_curve_falls_as_its_own_level_allows(joint):
    """The dollar curve lies three points lower, and has the same volatility."""
    lows = moves("recommended", joint, 12).quantile(0.005)
    assert 0.7 * lows["EUR 5Y"] < lows["USD 5Y"] < 0


def test_trending_rates_do_not_widen_an_exchange_rate(joint):
    trend = 0.02 * np.sin(np.arange(MONTHS) / 12)
    trending = replace(joint, values=np.where(joint.is_rate, 0.03 + trend[:, None], joint.values))
    widths = [moves("recommended", history, 12)["USD/EUR"].std() for history in (joint, trending)]
    assert widths[1] == pytest.approx(widths[0], rel=0.1)


@dataclass(frozen=True, eq=False)
class Stuck(FittedModel):
    level: np.ndarray

    def mean(self, steps):
        return np.tile(self.history.values[-1], (steps, 1))

    def simulate(self, steps, paths, rng):
        return np.tile(self.level, (paths, steps, 1))


@pytest.mark.parametrize(
    ("series", "level", "message"),
    [("BBB", 0.9, "by over 50 points"), ("USD/EUR", 1e-4, "by a factor of over 100 in USD/EUR")],
)
def test_exploding_spreads_and_exchange_rates_are_refused(joint, series, level, message):
    levels = np.where(np.array(joint.names) == series, level, joint.values[-1])
    with pytest.raises(ModelError, match=f"100% of its paths explode, {message}"):
        Stuck(joint, levels).paths_frame(12, 10)


def test_hjm_gives_a_foreign_curve_the_forwards_and_the_roll_that_it_has_alone(joint):
    columns = joint.columns_of("usd")
    alone = joint.select(columns)
    np.testing.assert_allclose(forward_history(joint).values[:, columns], forward_history(alone).values)

    model = Hjm(risk_premia=False)
    together = model.fit(joint)
    np.testing.assert_allclose(together.mean(12)[:, columns], model.fit(alone).mean(12), atol=5e-5)
    assert {"usd short", "usd long"} <= set(together.system.premia)
    # Whatever the euro curve's shape, the dollar curve does not roll down it.
    steeper = joint.values + np.where(np.isin(np.arange(len(joint.series)), joint.columns_of("eur")), 1, 0) * 0.01
    moved = together.update(replace(joint, values=steeper))
    np.testing.assert_allclose(moved.mean(12)[:, columns], together.mean(12)[:, columns], atol=1e-12)


def test_hjm_refuses_an_index_for_a_foreign_curve_and_fewer_components(joint):
    with pytest.raises(InputError, match="'usd' is in another currency"):
        Hjm(indices={"usd": "3M"}).fit(joint)
    with pytest.raises(ModelError, match="Set variance_share to 1"):
        Hjm(variance_share=0.95).fit(joint)


@pytest.fixture(scope="module")
def real(data):
    files = ["ecb/aaa-spot-daily.csv", "fred/daily", "other-risks/eurofxref-hist.zip", "other-risks/shiller-sp500.csv"]
    settings = {"quotes": "zero", "compounding": "continuous", "currency": "EUR"}
    market = real_market(*(data / file for file in files), as_of="2025-12-31", **settings)
    return build_history(market, prices=["SP500"], exchange={"USD": "USD"}, currencies={"treasury": "USD"})[0]


def test_the_real_files_give_every_month_end(real):
    """The ECB's curve starts in September 2004. A euro cost 1.0389 dollars at the end of 2024."""
    assert len(real) == 4 + 21 * 12
    assert not real.after_hole.any()
    assert real.to_frame().loc["2024-12-31", "USD/EUR"] == pytest.approx(1 / 1.0389)


@pytest.mark.parametrize("model", MAIN_MODELS)
def test_real_tails_are_of_the_size_of_the_worst_real_years(real, model):
    history = ready_history(create_model(model), real, Horizon.parse("12m"))
    watched = ["market 10Y", "treasury 10Y", "SP500", "USD/EUR"]
    past = pd.DataFrame(history.states, columns=history.names).diff(12)[watched]
    year = moves(model, history, 12)[watched]
    widths = (year.quantile(0.995) - year.quantile(0.005)) / (past.max() - past.min())
    assert widths.between(0.6, 1.5).all(), widths
    pair = ["market 10Y", "treasury 10Y"]
    assert year[pair].corr().iloc[0, 1] == pytest.approx(past[pair].corr().iloc[0, 1], abs=0.1)
