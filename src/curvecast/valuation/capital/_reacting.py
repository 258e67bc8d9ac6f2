"""What books that react to the market add to the standard formula: their losses under its shocks, and volumes."""

from collections.abc import Iterator, Sequence
from dataclasses import asdict, dataclass, replace
from functools import cached_property
from typing import NamedTuple

import numpy as np

from curvecast._numeric import Floats
from curvecast.market import MarketState, Scenario
from curvecast.regulation import CapitalParameters, Direction, MarketLosses, Volumes
from curvecast.valuation._book_markets import with_built_curves
from curvecast.valuation._held_book import HeldBook


class Loss(NamedTuple):
    """The rise in a book's best estimate under one shock: numbers, or (scenarios,)."""

    gross: Floats  # if future bonuses keep their value
    net: Floats  # if they react


@dataclass(frozen=True, eq=False)
class BookShocks:
    """One book in one market, which may be a batch."""

    held: HeldBook
    market: MarketState

    @cached_property
    def value(self) -> Floats:
        """Its best estimate before any shock."""
        return self.held.value(self.market)

    def losses(self, parameters: CapitalParameters) -> dict[str, Loss]:
        """By the name of each shock that moves it, as `holding_charges` names them."""
        return {name: self._loss(shocked) for name, shocked in self._shocked_markets(parameters)}

    def life_losses(self, *, revalued: bool = True) -> dict[str, Floats]:
        """The losses under the life shocks. Empty if not known.

        They are those of the whole book, in proportion to the value of the benefits. It is shocked on this market if
        it can be and `revalued` asks for it, and else on today's. What the book as a whole loses in a mass lapse is
        always taken on this market.
        """
        book = self.held.book
        if book.life_losses is None:
            return {}
        shocked_on = self.held.on_valuation_date(self.market)
        known = self.held.liability.life_losses_on(shocked_on) if revalued else None
        if known is not None and not self.held.age:
            return known
        if known is None:
            shocked_on = book.today
            known = asdict(book.life_losses)

        whole_book = BookShocks(HeldBook(book), shocked_on)
        has_benefits = whole_book.benefits > 0
        share = self.benefits / np.where(has_benefits, whole_book.benefits, 1.0)
        size = np.where(has_benefits, np.maximum(share, 0.0), 1.0)
        losses = {name: size * loss for name, loss in known.items()}
        scaled = book.liability.mass_lapse_loss(shocked_on, whole_book.value)
        own = None if scaled is None else self.held.mass_lapse_loss(self.market)
        if scaled is not None and own is not None:
            losses["mass_lapse"] = losses["mass_lapse"] - size * np.maximum(scaled, 0.0) + np.maximum(own, 0.0)
        return losses

    @property
    def benefits(self) -> Floats:
        """The best estimate without the expected premiums."""
        curve = self.market.regulatory.liability
        return self.value + self.held.benefits.value(curve) - self.held.payments.value(curve)

    def _loss(self, shocked: MarketState) -> Loss:
        net = self.held.value(shocked) - self.value
        if not self.held.book.can_fix_bonuses:
            return Loss(net, net)
        return Loss(self.held.with_fixed_bonuses(shocked, self.market) - self.value, net)

    def _shocked_markets(self, parameters: CapitalParameters) -> Iterator[tuple[str, MarketState]]:
        market = with_built_curves(self.market)
        book = self.held.book
        directions: tuple[Direction, ...] = ("up", "down")
        for direction in directions:
            yield f"interest_{direction}", market.after_shock(direction)

        adjustment = parameters.within_limit(market.symmetric_adjustment)
        classes = {"shares": book.liability.equity_class, "funds": "type-2"}
        for column, is_type_1 in (("equity_type_1", True), ("equity_type_2", False)):
            ratios = {
                risk: 1 - parameters.equity_fall(holding_class, adjustment)
                for risk, holding_class in classes.items()
                if parameters.is_type_1(holding_class) == is_type_1 and book.follows(risk)
            }
            if ratios:
                yield column, market.after(Scenario(asset_prices=ratios))
        if book.follows("property"):
            yield "property", market.after(Scenario(asset_prices={"property": np.array(1 - parameters.property_fall)}))

        for code in market.foreign:
            name = market.exchange_rate_name(code)
            size = parameters.currency_shock(market.currency, code)
            for move, change in (("rise", size), ("fall", -size)) if book.follows(name) else ():
                yield f"currency_{move}_{code}", market.after(Scenario(prices={name: np.array(1 + change)}))


def with_book_losses(losses: MarketLosses, books: Sequence[BookShocks], parameters: CapitalParameters) -> MarketLosses:
    """The portfolio's losses with those of the books: gross, and also net where a book can tell the two apart."""
    gross = net = losses
    for book in books:
        own = book.losses(parameters)
        gross = _added(gross, {name: loss.gross for name, loss in own.items()}, book.market)
        net = _added(net, {name: loss.net for name, loss in own.items()}, book.market)
    return replace(gross, net=net) if any(book.held.book.can_fix_bonuses for book in books) else gross


def _added(losses: MarketLosses, more: dict[str, Floats], market: MarketState) -> MarketLosses:
    currency = dict(losses.currency)
    for code in market.foreign:
        if f"currency_rise_{code}" in more:
            if_it_rises, if_it_falls = currency.get(code, (0.0, 0.0))
            currency[code] = (if_it_rises + more[f"currency_rise_{code}"], if_it_falls + more[f"currency_fall_{code}"])
    others = {name: getattr(losses, name) + loss for name, loss in more.items() if not name.startswith("currency")}
    return replace(losses, currency=currency, **others)


def with_book_volumes(volumes: Volumes, books: Sequence[BookShocks], *, revalues_life: bool = True) -> Volumes:
    """The volumes with the books' provisions by kind, and their losses under the life shocks.

    Those take six more valuations of a book, which `revalues_life` can save where a typed charge wins anyway.
    """
    for book in books:
        unit_linked = book.held.unit_linked(book.market)
        if unit_linked is not None:
            volumes = replace(volumes, unit_linked=volumes.unit_linked + unit_linked)
        discretionary = book.held.discretionary_benefits(book.market)
        if discretionary is not None:
            guaranteed = book.value - discretionary - (0.0 if unit_linked is None else unit_linked)
            volumes = replace(
                volumes, guaranteed=volumes.guaranteed + guaranteed, discretionary=volumes.discretionary + discretionary
            )
        elif book.held.book.can_fix_bonuses:
            volumes = replace(volumes, knows_discretionary=False)
        if own := book.life_losses(revalued=revalues_life):
            volumes = replace(volumes, life={name: volumes.life.get(name, 0.0) + loss for name, loss in own.items()})
    return volumes
