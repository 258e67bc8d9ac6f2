"""One date's market: the curves, prices and rules on which a balance sheet is valued."""

import operator
from collections.abc import Callable, Collection, Mapping
from dataclasses import KW_ONLY, dataclass, field, replace
from datetime import date
from functools import cached_property

import numpy as np

from curvecast._numeric import Floats
from curvecast.curves import Curve, LogLinearCurve, Quotes, curve_nodes, move_like, moved_curve, moved_quotes
from curvecast.errors import InputError
from curvecast.history import History
from curvecast.instruments import instrument_kinds
from curvecast.market._credit import CREDIT_GRADES, CreditGrade
from curvecast.market._scenario import Scenario, check_names, combined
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
        currency: The ISO code of these curves' currency; empty if it is not known.
        foreign: By its code, each other currency's market, with its own curves and regulatory curves.
        prices: Today's prices by name, and its exchange rates as in `USD/EUR`. None where a price may move, but its
            level is not known.
        spreads: Today's level of each series of credit spreads.
        price_growth: By name, the ratio to today's of each price that has moved.
        spread_changes: By name, the change from today's of each spread that has moved.
        credit_changes: By class and rating, what a stress has added to the spreads of all such bonds.
        asset_growth: By the `risk` of a kind, the ratio that a stress has applied to the prices of all such holdings.
        given_curves: Regulatory curves that are not built from the quotes, as after the standard formula's shock.
        symmetric_adjustment: What the standard formula adds to the fall of shares; a number, or (scenarios,).
        equity_index_ratio: Today's equity index over its mean of 36 months, if the adjustment was derived from that.
        lapse_ratio: What a stress has multiplied base lapse rates by.
    """

    curves: Mapping[str, Curve]
    quotes: Quotes
    regime: Regime
    source: str
    indices: Mapping[str, float] = field(default_factory=dict)
    _: KW_ONLY
    discount: str
    rulebook: Rulebook
    currency: str = ""
    foreign: Mapping[str, "MarketState"] = field(default_factory=dict)
    prices: Mapping[str, float | None] = field(default_factory=dict)
    spreads: Mapping[str, float] = field(default_factory=dict)
    price_growth: Mapping[str, Floats] = field(default_factory=dict)
    spread_changes: Mapping[str, Floats] = field(default_factory=dict)
    credit_changes: Mapping[CreditGrade, Floats] = field(default_factory=dict)
    asset_growth: Mapping[str, Floats] = field(default_factory=dict)
    given_curves: RegulatoryCurves | None = None
    symmetric_adjustment: float | Floats = 0.0
    equity_index_ratio: float | None = None
    lapse_ratio: float = 1.0

    def __post_init__(self) -> None:
        if self.discount not in self.curves:
            raise InputError(f"discount: there is no curve '{self.discount}'. Choose from {', '.join(self.curves)}.")

    @classmethod
    def without_rates(cls, as_of: date, currency: str = "") -> "MarketState":
        """The market of a currency that has no curve. It can value shares, and what is due today."""
        regime = _NoRates(Parameters(ufr=0.0))
        quotes = Quotes.of(np.ones(1), np.zeros(1))
        curves = {currency: _NO_INTEREST}
        return cls(curves, quotes, regime, currency, discount=currency, rulebook=rulebook_on(as_of), currency=currency)

    def __repr__(self) -> str:
        return f"MarketState({', '.join([*self.all_curves, *self.prices])}; under {self.rulebook.name})"

    @property
    def has_rates(self) -> bool:
        """False for a market of prices alone."""
        return not isinstance(self.regime, _NoRates)

    @property
    def discount_curve(self) -> Curve:
        """The market curve on which assets are discounted, unless they name another."""
        return self.curves[self.discount]

    @property
    def all_curves(self) -> dict[str, Curve]:
        """The market curves of every currency, by name."""
        return {name: curve for market in (self, *self.foreign.values()) for name, curve in market.curves.items()}

    def currency_of(self, curve: str) -> str:
        """The code of the currency that a market curve is in."""
        return next((code for code, market in self.foreign.items() if curve in market.curves), self.currency)

    def exchange_rate_name(self, currency: str) -> str:
        """The name of the risk factor that is the price of one unit of a foreign currency."""
        return f"{currency}/{self.currency}"

    def exchange_rate(self, currency: str) -> Floats:
        """The price of one unit of a foreign currency: a number, or (scenarios,)."""
        return self.price(self.exchange_rate_name(currency))

    @cached_property
    def regulatory(self) -> RegulatoryCurves:
        """The basic risk-free curve, and the liabilities' curve with its volatility adjustment."""
        return self.given_curves or self.regime.curves(self.quotes)

    @property
    def has_moved_prices(self) -> bool:
        """Whether a scenario has moved any price, exchange rate or spread."""
        return bool(self.price_growth or self.spread_changes or self.credit_changes or self.asset_growth)

    def growth(self, name: str, risk: str = "") -> Floats:
        """A price over today's: 1, or (scenarios,). With a kind's `risk`, after any stress of all such holdings."""
        return self.price_growth.get(name, np.array(1.0)) * self.asset_growth.get(risk, 1.0)

    def price(self, name: str, risk: str = "") -> Floats:
        """A price's level: a number, or (scenarios,). `risk` is as for `growth`."""
        if not name:
            raise InputError("portfolio: a position needs the level of a price. Name that price's series in `curve`.")
        today = self.prices.get(name)
        if today is None:
            raise InputError(f"the level of the price '{name}' is not known. Give its file beside the rate files.")
        return today * self.growth(name, risk)

    def with_prices(self, names: Collection[str]) -> "MarketState":
        """The market in which scenarios may move these prices too, whether or not their levels are known."""
        if all(name in self.prices for name in names):
            return self
        prices = {**dict.fromkeys(names), **self.prices}
        return self._in_each_currency(lambda market: replace(market, prices=prices))

    def at_prices_of(self, other: "MarketState") -> "MarketState":
        """These curves and rules, with another date's prices, exchange rates and spreads."""
        return self._in_each_currency(lambda market: replace(market, prices=other.prices, spreads=other.spreads))

    def at_todays_prices(self) -> "MarketState":
        """The moved curves alone: prices, exchange rates and spreads are as before any scenario."""
        return self._in_each_currency(
            lambda market: replace(
                market,
                price_growth={},
                spread_changes={},
                credit_changes={},
                asset_growth={},
                given_curves=market.regulatory,
            )
        )

    def under_rules_of(self, other: "MarketState") -> "MarketState":
        """These quotes, under another date's regulatory parameters."""
        foreign = {code: market.under_rules_of(other.foreign[code]) for code, market in self.foreign.items()}
        return replace(self, regime=other.regime, foreign=foreign)

    def scenario_to(self, history: History, levels: Floats) -> Scenario:
        """The moves of this market's risk factors if a history's series went to (scenarios, series) levels.

        A curve of the home currency that the history lacks follows the history's discount curve, so that the basis
        between them holds. A foreign curve that it lacks stays as it is.
        """
        scenario = Scenario.to_levels(history, levels)
        if history.curves and self.currency_of(history.discount_curve) == self.currency:
            followers = dict.fromkeys(self.curves, scenario.curves[history.discount_curve])
            scenario = replace(scenario, curves={**followers, **scenario.curves})
        return scenario.restricted_to({*self.all_curves, *self.prices, *self.spreads})

    def after(self, scenario: Scenario) -> "MarketState":
        """The market that a run would have once the scenario has happened: its curves are built anew."""
        check_names("curve", scenario.curves, self.all_curves)
        check_names("price", scenario.prices, self.prices)
        check_names("spread", scenario.spreads, self.spreads)
        check_names("currency", [*scenario.va_changes, *scenario.ufr_changes], [self.currency, *self.foreign])
        if scenario.credit:
            check_names("class and rating", [*map(str, scenario.credit)], [*map(str, CREDIT_GRADES)])
        if scenario.asset_prices:
            risks = {kind.risk for kind in instrument_kinds().values() if kind.follows_price}
            check_names("kind of price", scenario.asset_prices, sorted(risks))
        return self._in_each_currency(lambda market: market._moved(scenario))

    def after_shock(self, direction: Direction) -> "MarketState":
        """After the standard formula's interest-rate shock, in every currency at once (article 165).

        Each currency's market curves move as its basic risk-free curve does.
        """
        return self._in_each_currency(lambda market: market._shocked(direction))

    def years_later(self, years: int) -> "MarketState":
        """The same quotes under the rules of a later plan year, for parameters that the law phases in."""
        return self._in_each_currency(lambda market: replace(market, regime=market.regime.later(years)))

    def bends(self, scenario: Scenario) -> Floats:
        """Rising times in years, between which each curve after the scenario is a smooth multiple of today's."""
        times = [_WHOLE_YEARS, *(market.quotes.times for market in (self, *self.foreign.values()))]
        times += [move.tenors for move in scenario.curve_moves]
        times += [curve_nodes(curve) for curve in self.all_curves.values()]
        return np.unique(np.concatenate(times).round(9))

    def _in_each_currency(self, change: Callable[["MarketState"], "MarketState"]) -> "MarketState":
        changed = change(self)
        if not self.foreign:
            return changed
        return replace(changed, foreign={code: change(market) for code, market in self.foreign.items()})

    def _moved(self, scenario: Scenario) -> "MarketState":
        curves = dict(self.curves)
        for name, curve in self.curves.items():
            if move := scenario.move_of(name):
                curves[name] = moved_curve(curve, move.tenors, move.changes)
        quotes = self.quotes
        if move := scenario.move_of(self.source):
            quotes = moved_quotes(quotes, self.curves[self.source], move.tenors, move.changes)
        regime = self.regime.adjusted(
            scenario.va_changes.get(self.currency, 0.0), scenario.ufr_changes.get(self.currency, 0.0)
        )
        adjustment = scenario.symmetric_adjustment
        return replace(
            self,
            curves=curves,
            quotes=quotes,
            regime=regime,
            price_growth=combined(self.price_growth, scenario.prices, operator.mul),
            spread_changes=combined(self.spread_changes, scenario.spreads, operator.add),
            credit_changes=combined(self.credit_changes, scenario.credit, operator.add),
            asset_growth=combined(self.asset_growth, scenario.asset_prices, operator.mul),
            given_curves=None if move or regime is not self.regime else self.given_curves,
            symmetric_adjustment=self.symmetric_adjustment if adjustment is None else adjustment,
            lapse_ratio=self.lapse_ratio * scenario.lapse_ratio,
        )

    def _shocked(self, direction: Direction) -> "MarketState":
        shocked = self.regime.shocked_from(self.quotes, self.regulatory, direction)
        curves = {name: move_like(curve, self.regulatory.basic, shocked.basic) for name, curve in self.curves.items()}
        return replace(self, curves=curves, given_curves=shocked)


class _NoRates(Regime):
    """Stands where there are no rates to extrapolate or to shock."""

    def curves(self, quotes: Quotes) -> RegulatoryCurves:
        return RegulatoryCurves(_NO_INTEREST, _NO_INTEREST)

    def shocked(self, quotes: Quotes, direction: Direction) -> RegulatoryCurves:
        return self.curves(quotes)
