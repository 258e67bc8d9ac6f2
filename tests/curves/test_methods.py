import numpy as np
import pytest
import QuantLib as ql
from helpers import cli, real_history
from hypothesis import given, settings
from hypothesis import strategies as st
from peers import quantlib_curve
from thesis import ANDERSEN_PITERBARG, HAGAN_WEST, quotes_of

from curvecast.curves import MARKET_METHODS, LogLinearCurve, Quotes, fit_curve, loadings, svensson_parameters
from curvecast.regulation import RULEBOOKS, Parameters
from curvecast.schemas import CurveSettings

TENORS = np.array([0.25, 1, 2, 3, 5, 7, 10, 15, 20, 30])
SHORT_RATE = ("hull-white", "levy-gamma", "levy-inverse-gaussian", "cir")
EXACT = [name for name in MARKET_METHODS if name not in ("nelson-siegel", "svensson")]


@st.composite
def plausible_quotes(draw):
    """Negative, inverted and humped curves, with a few basis points of noise."""
    factors = [draw(st.floats(*bounds)) for bounds in ((-0.005, 0.08), (-0.03, 0.03), (-0.04, 0.04))]
    noise = np.random.default_rng(draw(st.integers(0, 99))).normal(0, 2e-4, len(TENORS))
    shape = Quotes.of(TENORS, TENORS, "swap", draw(st.sampled_from(["annual", "semiannual"])))
    return Quotes(shape.instruments, shape.implied(LogLinearCurve(TENORS, loadings(TENORS, 0.5) @ factors + noise)))


@pytest.mark.parametrize("method", [*EXACT, *RULEBOOKS])
@settings(max_examples=20)
@given(quotes=plausible_quotes())
def test_exact_methods_reprice_integrate_and_reach_the_ufr(method, quotes):
    if method in RULEBOOKS:
        curve = RULEBOOKS[method].calibrate(quotes, Parameters(0.033, llp=30)).curves(quotes).basic
    else:
        curve = fit_curve(
            quotes,
            CurveSettings(method=method, **{"ufr": "3.3%", "mean_reversion": 0.3} if method in SHORT_RATE else {}),
        ).curve
    np.testing.assert_allclose(quotes.implied(curve), quotes.rates, atol=1e-10)
    step = 1 / 200
    integral = np.cumsum(curve.forward(np.arange(step / 2, 40, step))) * step
    np.testing.assert_allclose(np.exp(-integral[199::200]), curve.discount(np.arange(1, 41)), rtol=2e-6)
    if method in (*RULEBOOKS, *SHORT_RATE):
        assert curve.forward(300)[0] == pytest.approx(np.log(1.033), abs=1e-6)


def test_linear_agrees_with_quantlib():
    quotes, grid = quotes_of(ANDERSEN_PITERBARG), np.arange(0.5, 25, 0.5)
    theirs = quantlib_curve(quotes.tenors, quotes.rates, ql.Annual, ql.PiecewiseLinearZero)
    np.testing.assert_allclose(
        fit_curve(quotes, CurveSettings(method="linear")).curve.discount(grid),
        [theirs.discount(t) for t in grid],
        atol=1e-10,
    )


def test_cubic_and_monotone_convex_agree_with_quantlibs_interpolations():
    quotes, grid = quotes_of(HAGAN_WEST, "zero", "continuous"), np.arange(0.2, 30, 0.35)
    cubic, convex = (fit_curve(quotes, CurveSettings(method=name)).curve for name in ("cubic", "monotone-convex"))
    spline = ql.CubicNaturalSpline(list(quotes.tenors), list(quotes.rates))
    np.testing.assert_allclose(cubic.zero(grid), [spline(t) for t in grid], atol=1e-12)
    edges = np.append(0, quotes.tenors)
    forwards = np.diff(np.append(0, quotes.tenors * quotes.rates)) / np.diff(edges)
    theirs = ql.ConvexMonotoneInterpolation(list(edges), [0.0, *forwards], 0.0, 1.0, False)
    np.testing.assert_allclose(convex.forward(grid), [theirs(t) for t in grid], atol=1e-7)
    assert cubic.forward(grid).min() < 0  # the thesis's figure 2.10


@pytest.mark.parametrize("decays", [(), (0.6, 0.1)])
def test_svensson_recovers_its_own_curve(decays):
    zeros = loadings(TENORS, 0.6, 0.1) @ [0.04, -0.02, 0.015, -0.01]
    fit = svensson_parameters(TENORS, zeros, 4, decays)[0]
    np.testing.assert_allclose(loadings(TENORS, *fit[4:]) @ fit[:4], zeros, atol=1e-5)


@pytest.mark.parametrize("path", ["fred/swaps-monthly", "federal-reserve/FRB_H15.csv"])
def test_svensson_fits_every_real_date_with_bounded_parameters(data, path):
    history = real_history(data / path)
    zeros = history.to_frame().to_numpy()
    fits = svensson_parameters(history.tenors, zeros)
    misses = np.einsum("dtf,df->dt", loadings(history.tenors, *fits[:, 4:].T), fits[:, :4]) - zeros
    assert np.abs(fits[:, :4]).max() < 0.9 and fits[:, 4:].min() > 0.033 and fits[:, 4:].max() < 10.01
    assert np.median(np.sqrt(np.nanmean(misses**2, axis=1))) < 4e-4


@pytest.mark.parametrize("method", MARKET_METHODS)
def test_every_method_from_the_command_line(tmp_path, method):
    (tmp_path / "q.csv").write_text("tenor,rate\n1,2%\n2,2.3%\n5,2.7%\n10,3%\n20,3.2%\n")
    discount = cli("curve", tmp_path / "q.csv", "--method", method).table["discount"]
    assert 0.03 * discount[:10].sum() + discount[9] == pytest.approx(1, abs=1e-9 if method in EXACT else 3e-3)
    assert (np.diff(discount) < 0).all()
