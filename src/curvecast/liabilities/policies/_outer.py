"""The outer markets of least-squares Monte Carlo: those on which policies are valued, so that any other can be fitted.

They rest on today's market alone. No history and no real-world model enters, so one fit serves every model, horizon
and origin of a backtest, and can know nothing of later dates.
"""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass, replace

import numpy as np

from curvecast._numeric import Floats, Ints
from curvecast.liabilities.policies._model import Drivers, PolicyModel
from curvecast.market import MarketState, Scenario

_TENORS = np.array([0.5, 1, 2, 3, 4, 5, 7, 10, 12, 15, 20, 25, 30, 40, 50], dtype=np.float64)
_REACH = (0.018, 0.03, 0.03, 0.05)  # of the parallel move, each for a quarter of the markets
_SHAPE = 0.25  # the standard deviation of a rate beside the parallel move, as a share of the reach
_SHAPE_DISTANCE = 2.0  # in logarithms of the tenor: how far apart two rates are when their correlation is 1/e
_ROUGHNESS = 0.01  # of each rate by itself, likewise a share of the reach
_SHARE_REACH = 25.0  # of the logarithm of share prices, over that of rates
_WIDE_SHARES = np.array([0.2, 5.0])
_SHOCKED_SHARE = 0.25  # since the requirement after a scenario shocks a market that has moved
_RULES = 0.001  # the standard deviation of what other rules do to the curve: another VA, UFR or extrapolation
_RULES_YEARS = np.array([0.0, 5, 10, 15, 20, 30, 40, 60, 100, 200])
MOST_LAPSE_RATIO = 3.0
_LAPSE_RATIOS = np.linspace(0.0, MOST_LAPSE_RATIO, 16)
_LAPSE_SHARE = 0.15


@dataclass(frozen=True, eq=False)
class OuterMarkets:
    """Markets as policies see them. The first is today's.

    Attributes:
        discount: (markets, times) as in `Drivers`.
        share_growth: (markets,)
        lapse_ratio: (markets,)
        reach: (markets,) how far from today's each may lie, as a parallel move.
    """

    discount: Floats
    share_growth: Floats
    lapse_ratio: Floats
    reach: Floats

    def __len__(self) -> int:
        return len(self.reach)

    def batches(self) -> Iterator[tuple[Ints, Drivers]]:
        """The rows that share a lapse ratio, and their markets."""
        for ratio in np.unique(self.lapse_ratio):
            rows = np.flatnonzero(self.lapse_ratio == ratio)
            yield rows, Drivers(self.discount[rows], self.share_growth[rows], float(ratio), rows.shape)


def outer_markets(
    model: PolicyModel, regimes: Sequence[MarketState], count: int, rng: np.random.Generator
) -> OuterMarkets:
    """Today's market and up to `count` others, dense near today's and thinner far away.

    `regimes` holds today's market under each set of rules. Markets to which the rules give no curve are left out.
    """
    from scipy.stats import qmc

    of_rates, of_shares, of_lapses = qmc.Sobol(3, rng=rng).random(count).T
    reach = rng.permutation(np.resize(_REACH, count))
    moves = reach[:, np.newaxis] * (2 * of_rates[:, np.newaxis] - 1 + _shapes(count, rng))
    discount = _moved_curves(model, regimes, moves)
    discount *= _other_rules(count, discount.shape[1], rng)
    share_growth = np.exp(_SHARE_REACH * reach * (2 * of_shares - 1)) if _follows_shares(model) else np.ones(count)

    today = model.today
    lapse_ratio = np.full(count, today.lapse_ratio)
    if any(model.settings.lapses):
        is_stressed = of_lapses < _LAPSE_SHARE
        lapse_ratio[is_stressed] = np.resize(_LAPSE_RATIOS, is_stressed.sum())
        reach[is_stressed] = np.maximum(reach[is_stressed], _REACH[-1])
    has_curve = (discount > 0).all(axis=1)
    return OuterMarkets(
        np.vstack([today.discount, discount[has_curve]]),
        np.concatenate([today.share_growth, today.share_growth * share_growth[has_curve]]),
        np.append(today.lapse_ratio, lapse_ratio[has_curve]),
        np.append(_REACH[0], reach[has_curve]),
    )


def _follows_shares(model: PolicyModel) -> bool:
    """Whether any point's value moves with the price of shares. If none does, the fit must not find it in noise."""
    twice = model.today.rows(np.zeros(2, dtype=np.int64))
    low_and_high = replace(twice, share_growth=twice.share_growth * _WIDE_SHARES)
    values = np.zeros(2)
    for estimate in model.estimates(low_and_high):
        values[estimate.scenarios] += estimate.best_estimate.sum(axis=1)
    return not np.isclose(values[0], values[1], rtol=1e-12, atol=0.0)


def _shapes(count: int, rng: np.random.Generator) -> Floats:
    """(count, tenors) changes in the curve's shape, per unit of reach."""
    apart = np.subtract.outer(np.log(_TENORS), np.log(_TENORS)) / _SHAPE_DISTANCE
    covariance = _SHAPE**2 * np.exp(-(apart**2)) + _ROUGHNESS**2 * np.eye(len(_TENORS))
    return np.asarray(rng.standard_normal((count, len(_TENORS))) @ np.linalg.cholesky(covariance).T)


def _moved_curves(model: PolicyModel, regimes: Sequence[MarketState], moves: Floats) -> Floats:
    """(markets, times) discount factors after (markets, tenors) moves, of which each regime takes an equal part.

    Some moves are followed by that regime's interest-rate shocks.
    """
    markets = []
    with np.errstate(invalid="ignore"):  # a curve that cannot be extrapolated keeps its NaN
        for today, own in zip(regimes, np.array_split(moves, len(regimes)), strict=True):
            shocked = round(_SHOCKED_SHARE * len(own) / 2)
            parts = np.split(own, [shocked, 2 * shocked])
            rising, falling, plain = (today.after(Scenario.of_all_curves(_TENORS, part)) for part in parts)
            markets += [rising.after_shock("up"), falling.after_shock("down"), plain]
        return np.vstack([model.drivers(market).discount for market in markets])


def _other_rules(count: int, times: int, rng: np.random.Generator) -> Floats:
    """(count, times) factors for the discount factors, from forward rates that wander as the term grows."""
    years = np.arange(times)
    steps = rng.normal(0.0, _RULES, (count, len(_RULES_YEARS)))
    interpolation = np.array([np.interp(years, _RULES_YEARS, alone) for alone in np.eye(len(_RULES_YEARS))])
    forwards = steps.cumsum(axis=1) @ interpolation
    forwards[:, 0] = 0.0
    return np.asarray(np.exp(-forwards.cumsum(axis=1)))
