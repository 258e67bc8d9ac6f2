"""One date's market: the curves, prices and rules on which a balance sheet is valued."""

from collections.abc import Collection, Mapping
from dataclasses import KW_ONLY, dataclass, field, replace
from datetime import date
from functools import cached_property

import numpy as np

from curvecast._numeric import Floats
from curvecast.curves import Curve, LogLinearCurve, Quotes, curve_nodes, move_like, moved_curve, moved_quotes
from curvecast.errors import InputError
from curvecast.history import History
from curvecast.market._scenario import Scenario, check_names
from curvecast.regulation import Direction, Parameters, Regime, RegulatoryCurves, Rulebook, rulebook_on

_WHOLE_YEARS = np.arange(202.0)  # beyond the longest maturity; the regulatory shocks bend at these
_NO_INTEREST = LogLinearCurve(np.ones(1), np.zeros(1))


@dataclass(frozen=True, eq=False, repr=False)
class MarketState:
    """Today's market, or the market after a scenario. After a batch of them, its curves and prices are batches.

    Attributes:
        curves: The market's curves by name. Assets are valued on them.
        quotes: The quotes from which the regulatory curves are built.
        regime: The rules of that construction, calibrated to today's quotes.
        source: The name of the market curve that those quotes move with.
        indices: By the name of a projection curve, the period of its index in years.
        discount: The name of the market curve that discounts.
        rulebook: The law under which capital and the risk margin are computed.
        prices: Today's prices by name; None where a price may move, but its level is not known.
        price_growth: By name, the ratio to today's of each price that has moved.
        shocked_curves: The regulatory curves after a shock of the standard formula, which no quotes give.
    """

    curves: Mapping[str, Curve]
    quotes: Quotes
    regime: Regime
    source: str
    indices: Mapping[str, float] = field(default_factory=dict)
    _: KW_ONLY
    discount: str
    rulebook: Rulebook
    prices: Mapping[str, float | None] = field(default_factory=dict)
    price_growth: Mapping[str, Floats] = field(default_factory=dict)
    shocked_curves: RegulatoryCurves | None = None

    def __post_init__(self) -> None:
        if self.discount not in self.curves:
            raise InputError(f"discount: there is no curve '{self.discount}'. Choose from {', '.join(self.curves)}.")

    @classmethod
    def without_rates(cls, as_of: date) -> "MarketState":
        """The market of files that hold only prices. It can value shares, and what is due today."""
        regime = _NoRates(Parameters(ufr=0.0))
        quotes = Quotes.of(np.ones(1), np.zeros(1))
        return cls({"": _NO_INTEREST}, quotes, regime, "", discount="", rulebook=rulebook_on(as_of))

    def __repr__(self) -> str:
        return f"MarketState({', '.join([*self.curves, *self.prices])}; under {self.rulebook.name})"

    @property
    def has_rates(self) -> bool:
        """False for a market of prices alone."""
        return not isinstance(self.regime, _NoRates)

    @property
    def discount_curve(self) -> Curve:
        """The market curve on which assets are discounted, unless they name another."""
        return self.curves[self.discount]

    @cached_property
    def regulatory(self) -> RegulatoryCurves:
        """The basic risk-free curve, and the liabilities' curve with its volatility adjustment."""
        return self.shocked_curves or self.regime.curves(self.quotes)

    def growth(self, name: str) -> Floats:
        """A price over today's: 1, or (scenarios,)."""
        return self.price_growth.get(name, np.array(1.0))

    def price(self, name: str) -> Floats:
        """A price's level: a number, or (scenarios,)."""
        today = self.prices.get(name)
        if today is None:
            raise InputError(f"the level of the price '{name}' is not known. Give its file beside the rate files.")
        return today * self.growth(name)

    def with_prices(self, names: Collection[str]) -> "MarketState":
        """The market in which scenarios may move these prices too, whether or not their levels are known."""
        if all(name in self.prices for name in names):
            return self
        return replace(self, prices={**dict.fromkeys(names), **self.prices})

    def scenario_to(self, history: History, levels: Floats) -> Scenario:
        """The moves of this market's curves and prices if a history's series went to (scenarios, series) levels."""
        return Scenario.to_levels(history, levels).restricted_to(self.curves, self.prices)

    def after(self, scenario: Scenario) -> "MarketState":
        """The market that a run would have once the scenario has happened: its curves are built anew."""
        check_names("curve", scenario.curves, self.curves)
        check_names("price", scenario.prices, self.prices)
        curves = dict(self.curves)
        for name, curve in self.curves.items():
            if move := scenario.move_of(name):
                curves[name] = moved_curve(curve, move.tenors, move.changes)
        quotes = self.quotes
        if move := scenario.move_of(self.source):
            quotes = moved_quotes(quotes, self.curves[self.source], move.tenors, move.changes)
        growth = {name: self.growth(name) * ratios for name, ratios in scenario.prices.items()}
        return replace(self, curves=curves, quotes=quotes, price_growth={**self.price_growth, **growth})

    def after_shock(self, direction: Direction) -> "MarketState":
        """After the standard formula's interest-rate shock: the market's curves move as the basic risk-free one."""
        shocked = self.regime.shocked_from(self.quotes, self.regulatory, direction)
        curves = {name: move_like(curve, self.regulatory.basic, shocked.basic) for name, curve in self.curves.items()}
        return replace(self, curves=curves, shocked_curves=shocked)

    def years_later(self, years: int) -> "MarketState":
        """The same quotes under the rules of a later plan year, for parameters that the law phases in."""
        return replace(self, regime=self.regime.later(years))

    def bends(self, scenario: Scenario) -> Floats:
        """Rising times in years, between which each curve after the scenario is a smooth multiple of today's."""
        times = [self.quotes.times, _WHOLE_YEARS]
        times += [move.tenors for move in scenario.curve_moves]
        times += [curve_nodes(curve) for curve in self.curves.values()]
        return np.unique(np.concatenate(times).round(9))


class _NoRates(Regime):
    """Stands where there are no rates to extrapolate or to shock."""

    def curves(self, quotes: Quotes) -> RegulatoryCurves:
        return RegulatoryCurves(_NO_INTEREST, _NO_INTEREST)

    def shocked(self, quotes: Quotes, direction: Direction) -> RegulatoryCurves:
        return self.curves(quotes)
