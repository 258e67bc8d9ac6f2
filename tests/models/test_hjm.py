from dataclasses import replace

import numpy as np
import pandas as pd
import pytest
from helpers import curve_frame
from hjm_peer import general_fit, negative_log_likelihood, two_curves

from curvecast._parallel import in_process
from curvecast.errors import ModelError
from curvecast.history import History
from curvecast.models import create_model
from curvecast.models.hjm._bessel_spline import integral_matrix, slope_matrix
from curvecast.models.hjm._system import System

BUCKETS = np.array([1 / 12, 1 / 6, 0.25, 0.5, 0.75, 1, 5, 10, 15, 20, 25, 30])


def test_the_spline_matrices_are_exact_on_quadratics():
    values = 1 + 2 * BUCKETS - 0.3 * BUCKETS**2
    np.testing.assert_allclose(slope_matrix(BUCKETS) @ values, 2 - 0.6 * BUCKETS, atol=1e-10)
    primitive = BUCKETS + BUCKETS**2 - 0.1 * BUCKETS**3
    np.testing.assert_allclose(
        integral_matrix(BUCKETS, BUCKETS) @ values, primitive - primitive[0] + values[0] * BUCKETS[0], atol=1e-9
    )


def test_estimation_recovers_known_parameters():
    system, rng = System.of(two_curves(), {}, 2), np.random.default_rng(0)
    size = len(system.names)
    volatilities, premia = rng.uniform(0.004, 0.012, size), np.array([0.9, -0.3, 0.5])
    correlation = 0.7 ** np.abs(np.subtract.outer(range(size), range(size)))
    lower = np.linalg.cholesky(correlation)
    drift = volatilities * ((system.integrals * correlation) @ volatilities) - volatilities * (
        lower @ premia[system.groups]
    )  # (17)
    root, found = system.estimate(
        drift / 52 + volatilities * (rng.standard_normal((50_000, size)) @ lower.T) / np.sqrt(52)
    )
    np.testing.assert_allclose(found, premia, atol=0.07)
    np.testing.assert_allclose(52 * root @ root.T / np.outer(volatilities, volatilities), correlation, atol=0.03)


def test_no_general_optimiser_finds_a_higher_likelihood():
    history = two_curves(tenors=[0.5, 2, 10])
    system, changes, root, premia = create_model("hjm").estimate(history)
    assert negative_log_likelihood(system, changes, root, premia) <= general_fit(system, changes) + 1e-3


@pytest.mark.parametrize("share", [1.0, 0.95])
def test_the_closed_form_agrees_with_stepwise_simulation_a_year_ahead(share):
    fitted = create_model("hjm", variance_share=share).fit(two_curves())
    ends, covariance = fitted.simulate(52, 20_000, np.random.default_rng(0))[:, -1], fitted.covariance(52)
    sizes = np.sqrt(np.diag(covariance))
    assert np.abs((ends.mean(axis=0) - fitted.mean(52)[-1]) / sizes).max() < 0.03
    assert np.abs((np.cov(ends.T) - covariance) / np.outer(sizes, sizes)).max() < 0.04
    assert (fitted.loadings.shape[1] < 12) == (share < 1)


def test_without_risk_premia_discounted_bonds_are_martingales():
    """Over a year of weekly steps, within 0.1% of the price. Without the HJM drift the long bond is 1% off."""
    tenors, rng = np.array([1 / 52, 0.5, *range(1, 21)]), np.random.default_rng(1)
    level = 0.002 * rng.standard_normal(157).cumsum()
    frame = pd.DataFrame(
        0.02 + 0.0005 * tenors + (level - level[-1])[:, None],
        pd.date_range("2001-01-05", periods=157, freq="W-FRI"),
        tenors,
    )
    paths = create_model("hjm", risk_premia=False).fit(History.from_frame(frame)).simulate(52, 20_000, rng)
    short = np.column_stack([np.full(len(paths), frame.iloc[-1, 0]), paths[:, :-1, 0]])
    logs = -short.sum(axis=1, keepdims=True) / 52 - paths[:, -1, 2:-1] * tenors[2:-1]
    # The logarithm is Gaussian, and its sample mean is replaced by the exact one.
    mean = create_model("hjm", risk_premia=False).fit(History.from_frame(frame)).mean(52)
    centre = -(frame.iloc[-1, 0] + mean[:-1, 0].sum()) / 52 - mean[-1, 2:-1] * tenors[2:-1]
    np.testing.assert_allclose(centre + logs.var(axis=0) / 2, -(frame.iloc[-1] * tenors).to_numpy()[3:], atol=1e-3)
    assert logs.var(axis=0)[-1] / 2 > 0.01


def test_filtered_innovations_follow_a_calm_spell():
    frame = curve_frame(300, "W")
    frame.iloc[-60:] = frame.iloc[-60] + 0.2 * (frame.iloc[-60:] - frame.iloc[-60])
    plain, filtered = (
        create_model("hjm", innovations=kind)
        .fit(History.from_frame(frame))
        .simulate(1, 4000, np.random.default_rng(0))
        .std(axis=0)
        for kind in ("bootstrap", "filtered")
    )
    assert (filtered < 0.5 * plain).all()


def test_bootstrap_errors_are_those_of_theory_and_the_rolling_fits_cover_the_spread():
    tables = create_model("hjm", bootstrap_refits=200).study(two_curves(), in_process)
    volatilities = tables["hjm_parameters"].query("parameter == 'volatility'")
    np.testing.assert_allclose(
        volatilities["standard_error"] / volatilities["estimate"], 1 / np.sqrt(2 * 156), rtol=0.35
    )
    assert set(tables["hjm_through_time"]["measure"]) == {"price of risk", "components", "spread volatility"}


def test_one_step_has_the_datas_deviation_at_every_tenor():
    history = History.from_frame(curve_frame(157, "W", tenors=[1 / 12, 0.25, 0.5, 1, 2, 5, 10]))
    deviations = np.sqrt(np.diag(create_model("hjm").fit(history).covariance(1)))
    np.testing.assert_allclose(deviations, np.diff(history.states, axis=0).std(axis=0), rtol=0.1)


def test_an_unstable_horizon_is_refused():
    fitted = create_model("hjm").fit(History.from_frame(curve_frame(130, "ME", tenors=[1 / 12, 0.25, 0.5, 1, 5, 30])))
    assert np.isfinite(fitted.mean(240)).all()
    unstable = replace(fitted, system=replace(fitted.system, transition=1.02 * np.eye(6)))
    assert np.isfinite(unstable.mean(6)).all()
    with pytest.raises(ModelError, match="unstable over 240 steps"):
        unstable.mean(240)


def test_a_horizon_is_refused_that_is_unstable_only_on_the_way():
    fitted = create_model("hjm").fit(History.from_frame(curve_frame(130, "ME", tenors=[1, 5, 30])))
    flare = np.zeros((3, 3))
    flare[0, 2] = 10  # a shock is magnified once, and then gone
    unstable = replace(fitted, system=replace(fitted.system, transition=flare))
    assert unstable.covariance(240).max() < 2.5**2 * 240 * unstable.covariance(1).max()
    with pytest.raises(ModelError, match="at step 2 "):
        unstable.mean(240)
