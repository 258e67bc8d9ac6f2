import numpy as np
import pytest
import QuantLib as ql
from peers import BASIS, TODAY
from scipy.integrate import solve_ivp
from thesis import ANDERSEN, ANDERSEN_PITERBARG, EONIA, EURIBOR, HAGAN_WEST, quotes_of

from curvecast.curves import (
    Quotes,
    ShortRateCurve,
    ShortRateModel,
    bootstrap,
    fit_curve,
    hull_white_price,
    smith_wilson,
)
from curvecast.curves.short_rate._options import market_price
from curvecast.schemas import CurveSettings, OptionQuote, format_rate


def hull_white(quotes, **settings):
    return fit_curve(quotes, CurveSettings(method="hull-white", **settings))


def wilson_weights(quotes, alpha):
    curve = smith_wilson(quotes, np.expm1(0.042), alpha)
    return np.linalg.lstsq((quotes.cash_flows() * np.exp(-0.042 * quotes.times)).T, curve.weights)[0]


def test_table_2_2():
    quotes = quotes_of(ANDERSEN_PITERBARG)
    levels = hull_white(quotes, mean_reversion=0.2557, volatility=0.1636).curve.levels[:-1]
    np.testing.assert_allclose(
        levels, [0.0661, 0.1894, 0.2523, 0.2523, 0.2523, 0.2806, 0.2523, 0.2089, 0.2553, 0.2616], atol=3.5e-4
    )
    weights = [-16.680, 23.556, -0.8413, -8.9116, 3.3552, 7.9600, -14.098, 3.9119, 3.4828, -1.9497]
    np.testing.assert_allclose(wilson_weights(quotes, 0.1), weights, atol=1e-3)


def test_table_2_4_from_nine_years_on():
    levels = hull_white(
        quotes_of(HAGAN_WEST, "zero", "continuous"), mean_reversion=0.71, volatility=0.0062
    ).curve.levels
    np.testing.assert_allclose(levels[3:6], [0.1162, 0.0011, 0.0114], atol=2e-4)


def test_table_2_5_with_its_misprints_corrected():
    quotes = quotes_of(EURIBOR, "swap", "semiannual").up_to(30).less(0.001)
    printed = [
        19, 112, 266, 352, 438, 378, 399, 387, 338, 376, 363, 353, 312, 239, 285, 211, 208, 182, 248, 172, 272, 189,
        253, 216, 203, 239, 195, 274, 202, 326,
    ]  # fmt: skip
    np.testing.assert_allclose(
        1e4 * hull_white(quotes, mean_reversion=0.174, volatility=0.0026).curve.levels[:-1], printed, atol=2.5
    )
    weights = [-2.5888, 0.7585, 0.1415, 1.3153, 0.4726, -0.8809, 1.2010, -0.8965, -0.3536, 0.7268]
    np.testing.assert_allclose(wilson_weights(quotes, 0.125)[:10], weights, atol=2.5e-4)


def test_the_ufr_estimated_from_eonia():
    """Section 2.4.2, whose 0.0226 is a continuous rate."""
    fitted = hull_white(quotes_of(EONIA), mean_reversion=0.3655, volatility=0.0037, ufr="estimate", llp=20)
    assert np.log1p(fitted.parameters["ufr"]) == pytest.approx(0.0226, abs=5e-5)


def test_the_searched_speed_is_the_first_that_converges():
    quotes = quotes_of(EURIBOR).up_to(20)
    speed = hull_white(quotes, ufr="4.2%").parameters["mean_reversion"]
    gaps = [
        abs(hull_white(quotes, ufr="4.2%", mean_reversion=a).curve.forward(60)[0] - np.log(1.042))
        for a in (speed, speed - 0.001)
    ]
    assert gaps[0] <= 1e-4 < gaps[1]


def test_penalties_smooth_the_noisy_curve():
    """Table 2.3: exact levels swing from -14% to 29%, and penalised ones stay between 2% and 6%."""
    quotes = quotes_of(ANDERSEN, "swap", "semiannual")
    exact, loose = (
        hull_white(quotes, mean_reversion=0.3655, volatility=0.0037, calibration=kind).curve.levels
        for kind in ("exact", "least-squares")
    )
    assert np.ptp(exact) > 0.3
    np.testing.assert_allclose(loose, exact, atol=1e-7)
    smooth = hull_white(
        quotes, mean_reversion=9.8891, volatility=0.3957, calibration="penalised", penalties="1e-8,1e-5"
    ).curve
    assert smooth.levels.min() > 0.02 and smooth.levels.max() < 0.06
    chosen = hull_white(quotes, calibration="penalised")
    assert np.ptp(chosen.curve.levels) < 0.1
    assert (
        abs(quotes.implied(chosen.curve)[5] - 0.0362) < abs(0.033 - 0.0362) / 1.5
    )  # the outlier is pulled to its neighbours


def test_least_squares_is_the_minimum_that_scipy_finds():
    from scipy.optimize import minimize

    quotes = quotes_of(ANDERSEN_PITERBARG)
    curve = hull_white(quotes, calibration="least-squares", knots="3,10").curve
    present = quotes.cash_flows() * np.exp(-np.outer(quotes.rates, quotes.times))
    weights = present.sum(axis=1) / (present @ quotes.times)

    def objective(levels):
        trial = ShortRateCurve(curve.model, 0.042, curve.knots, np.append(levels, 0))
        return np.sum((weights * (quotes.cash_flows() @ trial.discount(quotes.times) - 1)) ** 2)

    np.testing.assert_allclose(
        curve.levels[:3], minimize(objective, [0.05] * 3, method="Nelder-Mead", tol=1e-12).x, atol=1e-7
    )


@pytest.mark.parametrize("driver", ["hull-white", "levy-gamma", "levy-inverse-gaussian"])
def test_discount_factors_agree_with_simulated_short_rates(driver):
    rng, paths, dt = np.random.default_rng(1), 40_000, 0.02
    a, sigma, decay, clock = 0.4, 0.05, 1.5, 2.0
    draw = {
        "hull-white": lambda: rng.normal(0, np.sqrt(dt), paths),
        "levy-gamma": lambda: rng.gamma(clock * dt, 1 / decay, paths),
        "levy-inverse-gaussian": lambda: rng.wald(clock * dt / decay, (clock * dt) ** 2, paths),
    }[driver]
    rate, integral = np.full(paths, 0.02), np.zeros(paths)
    for step in range(250):
        level = 0.01 if step < 100 else -0.02
        after = level + (rate - level) * np.exp(-a * dt) + sigma * np.exp(-a * dt / 2) * draw()
        rate, integral = after, integral + (rate + after) / 2 * dt
    curve = ShortRateCurve(
        ShortRateModel(driver, a, sigma, decay, clock), 0.02, np.array([2.0]), np.array([0.01, -0.02])
    )
    assert abs(curve.discount(5)[0] - np.exp(-integral).mean()) < 3 * np.exp(-integral).std() / np.sqrt(paths)


def test_cir_agrees_with_its_riccati_equations():
    def slopes(s, y):  # s is the time left to maturity
        return [1 - 0.4 * y[0] - 0.2**2 / 2 * y[0] ** 2, 0.4 * y[0] * (0.03 if 10 - s < 2 else 0.06)]

    duration, drift = solve_ivp(slopes, (0, 10), [0, 0], rtol=1e-12, atol=1e-13).y[:, -1]
    curve = ShortRateCurve(ShortRateModel("cir", 0.4, 0.2), 0.02, np.array([2.0]), np.array([0.03, 0.06]))
    assert curve.discount(10)[0] == pytest.approx(np.exp(-0.02 * duration - drift), abs=1e-9)


@pytest.mark.parametrize("rate", [0.03, -0.003])
def test_cap_and_swaption_prices_agree_with_quantlib(rate):
    ql.Settings.instance().evaluationDate = TODAY
    flat = ql.YieldTermStructureHandle(ql.FlatForward(TODAY, rate, BASIS))
    curve, model, strike = (
        bootstrap(Quotes.of([30], [rate], "zero", "continuous")),
        ql.HullWhite(flat, 0.08, 0.009),
        rate + 0.004,
    )
    index = ql.IborIndex(
        "any", ql.Period("6M"), 0, ql.EURCurrency(), ql.NullCalendar(), ql.Unadjusted, False, BASIS, flat
    )

    def schedule(start, end, period):
        return ql.MakeSchedule(TODAY + ql.Period(start), TODAY + ql.Period(end), ql.Period(period))

    cap = ql.Cap(ql.IborLeg([1.0], schedule("6M", "7Y", "6M"), index), [strike])
    swap = ql.VanillaSwap(
        ql.Swap.Payer, 1.0, schedule("3Y", "10Y", "1Y"), strike, BASIS, schedule("3Y", "10Y", "6M"), index, 0.0, BASIS
    )
    swaption = ql.Swaption(swap, ql.EuropeanExercise(TODAY + ql.Period("3Y")))
    quoted = ql.QuoteHandle(ql.SimpleQuote(0.008))
    cases = [
        (cap, {"kind": "cap"}, ql.AnalyticCapFloorEngine(model), ql.BachelierCapFloorEngine(flat, quoted)),
        (
            swaption,
            {"kind": "swaption", "expiry": 3},
            ql.JamshidianSwaptionEngine(model),
            ql.BachelierSwaptionEngine(flat, quoted, BASIS),
        ),
    ]
    for instrument, terms, engine, normal in cases:
        option = OptionQuote(tenor=7, strike=format_rate(strike), volatility="80bp", **terms)
        instrument.setPricingEngine(engine)
        assert hull_white_price(curve, option, 0.08, 0.009) == pytest.approx(instrument.NPV(), rel=1e-6)
        instrument.setPricingEngine(normal)  # QuantLib times a cap's volatility by ACT/365
        assert market_price(curve, option) == pytest.approx(instrument.NPV(), rel=2e-3)


def test_calibration_recovers_the_parameters_behind_option_prices():
    quotes = quotes_of(EONIA)
    truth = hull_white(quotes, mean_reversion=0.07, volatility=0.008).curve
    terms = [
        {"kind": "cap", "tenor": 5},
        {"kind": "swaption", "tenor": 10, "expiry": 10},
        {"kind": "swaption", "tenor": 2, "expiry": 1},
    ]
    options = [
        item | {"price": format_rate(hull_white_price(truth, OptionQuote(**item, price="1%"), 0.07, 0.008))}
        for item in terms
    ]
    found = hull_white(quotes, options=options).parameters
    assert (found["mean_reversion"], found["volatility"]) == pytest.approx((0.07, 0.008), rel=1e-5)
