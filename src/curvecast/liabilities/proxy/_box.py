"""The box that a design's fitting points fill: around the one-year scenarios, the stresses and parallel moves."""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass, replace
from itertools import count

import numpy as np

from curvecast._numeric import Floats
from curvecast.liabilities.proxy._points import Driver, MarketPoints
from curvecast.market import CurveMove, MarketState, Scenario
from curvecast.regulation import Direction

PARALLEL_REACH = 0.03
_SHAPES = 3  # principal components beside the parallel move
_COVERED = (0.0005, 0.9995)  # the scenarios' quantiles
_WIDENING = 1.2
_LEAST_SHAPE = 0.002  # the least reach of each, as a root mean square over the tenors
_JITTER = 0.0003  # of each zero rate by itself, so that no direction is left untried
_VA_REACH = (-0.002, 0.006)
_UFR_REACH = (-0.006, 0.003)
_SHOCKED_SHARE = 0.15  # of the points, since the requirement after a scenario shocks a market that has moved
_BEFORE_SHOCK = 0.5  # of the box's reach
_OTHER_REGIME_SHARE = 0.3
_IN_THE_WHOLE_BOX = 64  # points
_LEAST_SIZE = 0.25  # of the box that a later point lies in, beside the whole one
_SETTINGS = 4  # dimensions for the VA, the UFR, the regime and the shock
# The least reach of a driver: a ratio to today's, or for a spread a change.
_DRIVER_REACH = {
    "shares": (0.4, 1.5),
    "funds": (0.4, 1.5),
    "property": (0.6, 1.3),
    "exchange rate": (0.7, 1.3),
    "spread": (-0.005, 0.03),
    "lapse ratio": (0.5, 1.5),
}


@dataclass(frozen=True, eq=False)
class _Moves:
    """The home curves' moves side by side, as the columns of one matrix."""

    tenors: dict[str, Floats]  # by curve

    @classmethod
    def of(cls, market: MarketState, scenarios: Scenario) -> "_Moves":
        tenors = {}
        for name in dict.fromkeys([market.discount, market.source]):
            move = scenarios.move_of(name)
            tenors[name] = market.quotes.tenors if move is None else move.tenors
        return cls(tenors)

    def matrix(self, scenario: Scenario) -> Floats:
        blocks = []
        for name, tenors in self.tenors.items():
            move = scenario.move_of(name)
            blocks.append(np.broadcast_to(move.at(tenors) if move else 0.0, (len(scenario), len(tenors))))
        return np.hstack(blocks)

    def scenario(self, row: Floats) -> Scenario:
        ends = np.cumsum([len(tenors) for tenors in self.tenors.values()])
        parts = zip(self.tenors.items(), np.split(row, ends[:-1]), strict=True)
        return Scenario({name: CurveMove(tenors, part[np.newaxis]) for (name, tenors), part in parts})


@dataclass(frozen=True, eq=False)
class Box:
    """Ranges of the parallel move, of three changes in the curves' shape, of the VA, the UFR and each driver."""

    markets: Sequence[MarketState]  # today's under each regime, that in force first
    drivers: tuple[Driver, ...]
    moves: _Moves
    directions: Floats  # (parallel and shapes, columns of the moves)
    leftovers: Floats  # (scenarios, columns): what the directions leave of each scenario
    curve_reach: Floats  # (2, parallel and shapes): least and greatest
    driver_reach: Floats  # (2, drivers), as levels
    va_reach: Floats  # (2,)
    ufr_reach: Floats  # (2,)

    @classmethod
    def around(
        cls, markets: Sequence[MarketState], drivers: Sequence[Driver], year: Scenario, stresses: Sequence[Scenario]
    ) -> "Box":
        """The box that holds nearly all of the `year`'s scenarios, and each stress."""
        market = markets[0]
        moves = _Moves.of(market, year)
        simulated = moves.matrix(year)
        stressed = np.vstack([simulated[:0], *map(moves.matrix, stresses)])
        directions = _directions(simulated)
        scores = simulated @ directions.T / simulated.shape[1]
        least = np.array([PARALLEL_REACH, *[_LEAST_SHAPE] * (len(directions) - 1)])
        curve_reach = _hull(
            _WIDENING * np.quantile(scores, _COVERED, axis=0),
            _WIDENING * stressed @ directions.T / simulated.shape[1],
            [-least, least],
        )
        va_changes = [stress.va_changes.get(market.currency, 0.0) for stress in stresses]
        ufr_changes = [stress.ufr_changes.get(market.currency, 0.0) for stress in stresses]
        without_va = -market.regime.parameters.va
        return cls(
            markets,
            tuple(drivers),
            moves,
            directions,
            leftovers=simulated - scores @ directions,
            curve_reach=curve_reach,
            driver_reach=np.array([_driver_reach(driver, market, year, stresses) for driver in drivers])
            .reshape(-1, 2)
            .T,
            va_reach=_hull([*_VA_REACH, without_va, *va_changes]),
            ufr_reach=_hull([*_UFR_REACH, *ufr_changes]),
        )

    def points(self, rng: np.random.Generator) -> Iterator[MarketPoints]:
        """Single points along a scrambled Sobol sequence, without end. Some may have no curve.

        The first fill the whole box. Later ones are drawn towards today's market: a box is mostly corners, while the
        one-year scenarios, and the guarantees that bite in them, lie near its middle.
        """
        from scipy.stats import qmc

        sequence = qmc.Sobol(len(self.directions) + len(self.drivers) + _SETTINGS, rng=rng)
        draws = (shares for _ in count() for shares in sequence.random(256))
        for number, shares in enumerate(draws):
            box = self if number < _IN_THE_WHOLE_BOX else self._shrunk(rng.uniform(_LEAST_SIZE, 1.0))
            yield box._point(shares, rng)

    def _shrunk(self, size: float) -> "Box":
        today = np.array([driver.level(self.markets[0]) for driver in self.drivers])
        return replace(
            self, curve_reach=size * self.curve_reach, driver_reach=today + size * (self.driver_reach - today)
        )

    def _point(self, shares: Floats, rng: np.random.Generator) -> MarketPoints:
        of_curves, of_drivers, (of_va, of_ufr, of_regime, of_shock) = np.split(
            shares, [len(self.directions), -_SETTINGS]
        )
        is_shocked = of_shock < _SHOCKED_SHARE
        move = _within(self.curve_reach, of_curves) @ self.directions * (_BEFORE_SHOCK if is_shocked else 1.0)
        move += _WIDENING * self.leftovers[rng.integers(len(self.leftovers))] + rng.normal(0.0, _JITTER, len(move))
        today = self.markets[-1] if of_regime < _OTHER_REGIME_SHARE else self.markets[0]
        scenario = replace(
            self.moves.scenario(move),
            va_changes={today.currency: float(_within(self.va_reach, of_va))},
            ufr_changes={today.currency: float(_within(self.ufr_reach, of_ufr))},
        )
        market = today.after(scenario)
        if is_shocked:
            direction: Direction = "up" if of_shock < _SHOCKED_SHARE / 2 else "down"
            market = market.after_shock(direction)
        levels = _within(self.driver_reach, of_drivers)[np.newaxis]
        return replace(MarketPoints.of(market), drivers=self.drivers, levels=levels)


def _directions(moves: Floats) -> Floats:
    """The parallel move, and the main components of what it leaves. Each has a root mean square of 1."""
    columns = moves.shape[1]
    centring = np.eye(columns) - 1 / columns
    variances = centring @ (moves.T @ moves / len(moves) + _JITTER**2 * np.eye(columns)) @ centring
    shapes = np.linalg.eigh(variances)[1].T[::-1][: min(_SHAPES, columns - 1)]
    shapes = shapes * np.where(shapes[:, :1] < 0, -1.0, 1.0)
    return np.vstack([np.ones(columns), shapes * np.sqrt(columns)])


def _driver_reach(driver: Driver, market: MarketState, year: Scenario, stresses: Sequence[Scenario]) -> Floats:
    def level_after(scenario: Scenario) -> Floats:
        return np.ravel(driver.level(market.after(replace(scenario, curves={}, other_curves=None))))

    today = driver.level(market)
    usual = np.array(_DRIVER_REACH[driver.kind])
    least = today + usual if driver.kind == "spread" else today * usual
    simulated = np.quantile(level_after(year), _COVERED)
    if driver.kind == "spread":
        widened = today + _WIDENING * (simulated - today)
    else:
        widened = today * (simulated / today) ** _WIDENING
    return _hull(least, widened, *map(level_after, stresses))


def _hull(*groups: Floats | Sequence[Floats] | Sequence[float]) -> Floats:
    """The least and the greatest of all rows."""
    rows = np.concatenate(groups)
    return np.array([rows.min(axis=0), rows.max(axis=0)])


def _within(reach: Floats, shares: Floats) -> Floats:
    return np.asarray(reach[0] + shares * (reach[1] - reach[0]))
