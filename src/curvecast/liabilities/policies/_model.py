"""The Monte Carlo valuation of model points, on a batch of markets and on any of the paths."""

from collections.abc import Iterator
from copy import copy
from dataclasses import dataclass, replace

import numpy as np

from curvecast._numeric import Floats, Ints
from curvecast.liabilities.policies._controls import controlled, fitted_slopes, pair_means
from curvecast.liabilities.policies._economy import Economy, PathFactors
from curvecast.liabilities.policies._model_points import Experience, ModelPoints, Product
from curvecast.liabilities.policies._products import PROJECTIONS, PathValues, Projection
from curvecast.market import MarketState
from curvecast.risk_neutral import YearlyDraws
from curvecast.schemas import DynamicLapseSettings, PolicySettings

_BLOCK_VALUES = 250_000  # points are valued in blocks of about so many values, and scenarios likewise
_MOST_POINTS = 256  # of a block
_ECONOMY_STEPS = 3  # a year of the economy takes about as long as one of so many model points


@dataclass(frozen=True, eq=False)
class Drivers:
    """All that policies see of a batch of markets.

    Attributes:
        discount: (scenarios, times) the liabilities' discount factors at whole years from 0.
        share_growth: (scenarios,) the price of shares over today's.
        lapse_ratio: What base lapse rates are multiplied by.
        shape: That of a value on the market: () or (scenarios,).
    """

    discount: Floats
    share_growth: Floats
    lapse_ratio: float
    shape: tuple[int, ...]

    def __len__(self) -> int:
        return len(self.discount)

    def rows(self, rows: slice | Ints) -> "Drivers":
        """A part of the batch."""
        growth = self.share_growth[rows]
        return Drivers(self.discount[rows], growth, self.lapse_ratio, growth.shape)


@dataclass(frozen=True, eq=False)
class Estimate:
    """The value of one block of points on one block of scenarios.

    Attributes:
        scenarios: Their place in the batch.
        points: Their rows among the model points.
        flows: The flows on each path.
        by_pair: (scenarios, points, pairs) the best estimate on each antithetic pair, after the controls.
        discretionary: (scenarios, points) the value of future bonuses.
        slopes: (2, scenarios, points) those of the controls.
    """

    scenarios: slice
    points: Ints
    flows: PathValues
    by_pair: Floats
    discretionary: Floats
    slopes: Floats

    @property
    def best_estimate(self) -> Floats:
        """(scenarios, points)"""
        return np.asarray(self.by_pair.mean(axis=-1))


class PolicyModel:
    """Model points, their assumptions and one set of draws, which serves every market.

    Args:
        points: The model points.
        settings: The assumptions.
        draws: For at least the longest term.
        today: The market before any scenario. The fund's bonds were bought on its curve.
        series: The price series that the equity index stands for. With "", only a stress of all shares moves it.
    """

    def __init__(
        self, points: ModelPoints, settings: PolicySettings, draws: YearlyDraws, today: MarketState, series: str = ""
    ) -> None:
        self.points = points
        self.settings = settings
        self.series = series
        expected_tenor = (settings.dynamic_lapses or DynamicLapseSettings()).tenor
        self._factors = PathFactors(draws, settings.fund, expected_tenor)
        self._certain = PathFactors.certain(self._factors)
        beyond_draws = draws.deviation.shape[1] + max(expected_tenor, settings.fund.bond_years)
        self._years = np.arange(1.0, max(beyond_draws, points.death_rates.shape[1] + 1))
        self._blocks = list(self._blocks_of_points())
        self._assumed = self._projections(Experience())
        self.market = today
        self.today = self.drivers(today)
        self._bought_at = self.today.discount[0]

    def with_bonds_bought_on(self, market: MarketState) -> "PolicyModel":
        """The same model, if the bonds that the fund holds today were bought on another market's curve."""
        model = copy(self)
        model._bought_at = self.drivers(market).discount[0]
        return model

    @property
    def paths(self) -> int:
        return self._factors.paths

    @property
    def steps(self) -> int:
        """A measure of the work on one path: the years of all model points, and those of the economy."""
        return int(self.points.term.sum() + _ECONOMY_STEPS * self.points.term.max())

    def drivers(self, market: MarketState) -> Drivers:
        """What the policies see of a market, or of a batch. It is small, and can be sent to another process."""
        discount = market.regulatory.liability.discount(self._years)
        growth = np.asarray(market.growth(self.series, "shares"), dtype=np.float64)
        shape = np.broadcast_shapes(discount.shape[:-1], growth.shape)
        scenarios = int(np.prod(shape))
        from_today = np.ones((scenarios, len(self._years) + 1))
        from_today[:, 1:] = discount
        return Drivers(from_today, np.broadcast_to(growth, scenarios).copy(), market.lapse_ratio, shape)

    def estimates(
        self,
        drivers: Drivers,
        experience: Experience | None = None,
        *,
        is_certain: bool = False,
        pairs: Ints | None = None,
        slopes: Floats | None = None,
    ) -> Iterator[Estimate]:
        """Every point's value in every scenario, a block at a time.

        Args:
            drivers: The markets.
            experience: A life shock.
            is_certain: Whether to take the one path on which all assets earn the forward rates.
            pairs: (scenarios, pairs) the antithetic pairs on which each market is valued; by default all.
            slopes: (2, points) those of the controls; by default they are fitted on each market.
        """
        experience = replace(experience or Experience(), base_lapse_ratio=drivers.lapse_ratio)
        projections = self._assumed if experience == Experience() else self._projections(experience)
        factors = self._certain if is_certain else self._factors
        chosen = None if pairs is None else (2 * pairs[..., None] + np.arange(2)).reshape(len(pairs), -1)
        paths = factors.paths if chosen is None else chosen.shape[1]
        widest = max(len(self._years), *(len(rows) for _, rows in self._blocks))
        step = max(_BLOCK_VALUES // (paths * widest), 1)
        for first in range(0, len(drivers), step):
            scenarios = slice(first, first + step)
            economy = Economy(
                factors,
                None if chosen is None else chosen[scenarios],
                drivers.discount[scenarios],
                drivers.share_growth[scenarios],
                self._bought_at,
            )
            for (_, rows), projection in zip(self._blocks, projections, strict=True):
                given = None if slopes is None else slopes[:, None, rows]
                yield _estimate(scenarios, rows, projection.on(economy), given)

    def _blocks_of_points(self) -> Iterator[tuple[Product, Ints]]:
        """Like terms come together, since an annuity's prices are worked out once for each."""
        size = int(np.clip(_BLOCK_VALUES // self.paths, 1, _MOST_POINTS))
        by_term = np.argsort(self.points.term, kind="stable")
        for product in Product:
            rows = by_term[self.points.product[by_term] == product]
            for first in range(0, len(rows), size):
                yield product, rows[first : first + size]

    def _projections(self, experience: Experience) -> list[Projection]:
        return [PROJECTIONS[kind](self.points.rows(rows), self.settings, experience) for kind, rows in self._blocks]


def _estimate(scenarios: slice, rows: Ints, flows: PathValues, slopes: Floats | None) -> Estimate:
    simulated = pair_means(flows.simulated)
    controls = (pair_means(flows.controls[0]), pair_means(flows.controls[1]))
    size = np.abs(flows.known) + np.abs(simulated[..., 0])
    has_own_slopes = slopes is None
    if slopes is None:
        slopes = fitted_slopes(simulated, controls, size)
    by_pair = flows.known[..., None] + controlled(simulated, controls, slopes)

    discretionary = np.zeros_like(flows.known)
    if flows.discretionary is not None:
        bonuses = pair_means(flows.discretionary)
        bonus_slopes = fitted_slopes(bonuses, controls, size) if has_own_slopes else slopes
        # Bonuses are never negative, though the controls could take a value near 0 below it.
        discretionary = np.maximum(controlled(bonuses, controls, bonus_slopes).mean(axis=-1), 0.0)
    return Estimate(scenarios, rows, flows, by_pair, discretionary, slopes)
