"""The losses when shares, property and exchange rates fall, and those of options and guarantees under any shock.

A share loses a part of its value. Whatever is not in proportion to a price is valued again on the shocked market.
"""

from dataclasses import dataclass
from functools import cached_property

import numpy as np

from curvecast._numeric import Flags, Floats
from curvecast.market import CREDIT_GRADES, MarketState, Scenario
from curvecast.regulation import CapitalParameters
from curvecast.valuation._book_markets import with_built_curves
from curvecast.valuation.capital._books import Books, PayoffGroup
from curvecast.valuation.capital._debts import Debts
from curvecast.valuation.capital._treatment import Treatment

_EQUITY_RISKS = ("shares", "funds")
_PROBE = Scenario(credit=dict.fromkeys(CREDIT_GRADES, np.array(0.01)))


@dataclass(frozen=True, eq=False)
class PayoffShocks:
    """What each position of a group loses under the shocks: (..., positions), in the home currency."""

    group: PayoffGroup
    market: MarketState
    parameters: CapitalParameters

    @cached_property
    def worth(self) -> Floats:
        """What each adds to own funds before any shock."""
        return self.group.worth(self.market)

    def equity(self) -> dict[str, Floats]:
        """By each class of shares among them, the losses at its fall; 0 for the positions of other classes."""
        classes = self._treatment.equity_classes[self.group.positions]
        adjustment = self.parameters.within_limit(self.market.symmetric_adjustment)
        losses = {}
        for holding_class in sorted(set(classes) - {""}):
            fall = self.parameters.equity_fall(holding_class, adjustment)
            losses[holding_class] = self._after_fall(fall, classes == holding_class, of_property=False)
        return losses

    def property(self) -> Floats:
        """When land and buildings fall."""
        is_hit = self._treatment.is_property[self.group.positions] | (not self.group.is_linear)
        return self._after_fall(np.array(self.parameters.property_fall), is_hit, of_property=True)

    def currency(self, code: str, change: float) -> Floats:
        """When the price of a foreign currency changes by this share."""
        if self.group.is_linear:
            return -change * self.worth * (self.group.currency == code)
        return self._loss(Scenario(prices={self.market.exchange_rate_name(code): np.array(1 + change)}))

    def spread(self) -> Floats:
        """Of an option or guarantee, when every grade of bond widens by its factor over the duration.

        That is the position's `duration` if it has one, and otherwise its years to maturity; at least 1.
        """
        losses = np.zeros(self.worth.shape)
        if self.group.is_linear or not np.nan_to_num(self._loss(_PROBE)).any():
            return losses
        given = self._treatment.given_durations[self.group.positions]
        durations = np.where(np.isnan(given), self.group.payoffs.years_left, given)
        durations = np.where(np.isfinite(durations), np.maximum(durations, 1.0), 1.0)
        for duration in np.unique(durations):
            widening = {}
            for grade in CREDIT_GRADES:
                bands = self.parameters.spread_bands(grade.holding_class, np.nan if grade.step is None else grade.step)
                widening[grade] = bands.factor(duration) / duration
            losses = np.where(durations == duration, self._loss(Scenario(credit=widening)), losses)
        return losses

    def _after_fall(self, fall: Floats, is_hit: Flags, of_property: bool) -> Floats:
        if self.group.is_linear:
            return fall[..., np.newaxis] * is_hit * self.worth
        instrument = self.group.payoffs.instrument
        ratio = np.asarray(1 - fall)
        by_kind = dict.fromkeys(("property",) if of_property else _EQUITY_RISKS, ratio)
        if not instrument.follows_price or (instrument.risk == "property") != of_property:
            return is_hit * self._loss(Scenario(asset_prices=by_kind))
        # A kind may read its price by name alone, so the name is moved where there is one.
        names = instrument.price_names(instrument.positions).to_numpy()
        exchange_rates = {self.market.exchange_rate_name(code) for code in self.market.foreign}
        losses = self._loss(Scenario(prices=dict.fromkeys(set(names) - exchange_rates - {""}, ratio)))
        if (names == "").any():
            unnamed = self._loss(Scenario(asset_prices={**by_kind, instrument.risk: ratio}))
            losses = np.where(names == "", unnamed, losses)
        return np.asarray(is_hit * losses)

    def _loss(self, shock: Scenario) -> Floats:
        return self.worth - self.group.worth(self._with_built_curves.after(shock))

    @cached_property
    def _with_built_curves(self) -> MarketState:
        return with_built_curves(self.market)

    @cached_property
    def _treatment(self) -> Treatment:
        return Debts.of(self.group.lot.run_off).treatment


def currency_losses(
    books: Books, shocks: list[PayoffShocks], parameters: CapitalParameters
) -> dict[str, tuple[Floats, Floats]]:
    """By foreign currency, the losses on assets less liabilities if it rises and if it falls (article 188)."""
    market = books.market
    options = [shock for shock in shocks if not shock.group.is_linear]
    losses = {}
    for code in market.foreign:
        if code not in books.surplus_by_currency and not options:
            continue
        in_options = sum(option.worth.sum(axis=-1) for option in options if option.group.currency == code)
        linear = books.surplus_by_currency.get(code, np.array(0.0)) - in_options
        size = parameters.currency_shock(market.currency, code)
        if_it_rises, if_it_falls = (
            np.asarray(-change * linear + sum(option.currency(code, change).sum(axis=-1) for option in options))
            for change in (size, -size)
        )
        losses[code] = (if_it_rises, if_it_falls)
    return losses
