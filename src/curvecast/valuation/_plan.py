"""The firm's books along simulated paths: what it holds at each year end of the business plan."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field, replace
from functools import cached_property

import numpy as np

from curvecast._numeric import Floats
from curvecast.curves import Curve
from curvecast.schemas import SolvencySettings
from curvecast.valuation._balance_sheet import BalanceSheet
from curvecast.valuation._basis import Basis
from curvecast.valuation._exposure import Exposure, Fixing


@dataclass(frozen=True, eq=False)
class ZeroBond:
    """Bought with one year's net cash; a shortfall makes its nominal negative."""

    years_left: int
    nominal: Floats  # (paths,)


@dataclass(frozen=True, eq=False)
class Books:
    """All that the firm holds and owes on one date."""

    exposure: Exposure
    growth: Mapping[str, Floats] | None = None  # each share's price over today's, (paths,)
    bonds: Sequence[ZeroBond] = ()
    fixings: Mapping[str, Fixing] = field(default_factory=dict)  # of running floating periods, by curve

    def surplus(self, curves: Mapping[str, Curve], liability: Curve) -> Floats:
        """Assets on the market's curves, less the best estimate on the liabilities' curve."""
        market = next(iter(curves.values()))
        assets, liabilities = self.exposure.values(curves, liability, self.growth, self.fixings)
        bought = sum(bond.nominal * market.discount(bond.years_left)[..., 0] for bond in self.bonds)
        return np.asarray(assets + bought - liabilities)


@dataclass(frozen=True, eq=False)
class Plan:
    """Rolls a balance sheet from one year end to the next."""

    sheet: BalanceSheet
    settings: SolvencySettings
    basis: Basis  # today's
    knots: Floats  # between which the paths' moves are smooth
    _aged: dict[int, Exposure] = field(default_factory=dict, init=False, repr=False)

    def age(self, year: int) -> int:
        """By how many years the business has run off at a year end."""
        return 0 if self.settings.business == "constant" else year

    def roll(self, books: Books, year: int, start: Basis, end: Basis, growth: Mapping[str, Floats]) -> Books:
        """The books at the end of a year, from those at its start. Both bases and `growth` are by path."""
        is_constant = self.settings.business == "constant"
        age = 1 if is_constant else year
        cash = self._collect_cash(books, age, start, renewed=is_constant and year > 1)
        cash = cash + sum(bond.nominal for bond in books.bonds if bond.years_left == 1)
        bonds = [ZeroBond(bond.years_left - 1, bond.nominal) for bond in books.bonds if bond.years_left > 1]
        fixings = {name: Fixing(start.curves[name], curve) for name, curve in end.curves.items()}
        held = Books(self.aged(age), growth, fixings=fixings)
        if is_constant:
            # The aged positions are traded for today's, both at their values then.
            cash = cash + held.surplus(end.curves, end.regulatory.liability)
            held = replace(held, exposure=self._renewed)
            cash = cash - held.surplus(end.curves, end.regulatory.liability)
        term = self.settings.reinvestment
        bonds.append(ZeroBond(term, cash / end.market.discount(term)[..., 0]))
        return replace(held, bonds=bonds)

    def aged(self, years: int) -> Exposure:
        """What is left of today's positions after so many years."""
        if years not in self._aged:
            self._aged[years] = self._condensed(self.sheet.exposure_between(years))
        return self._aged[years]

    def _collect_cash(self, books: Books, age: int, start: Basis, renewed: bool) -> Floats:
        """The year's net payments at its end: until then each earns the market's forward rates of the year's start."""
        cash = np.array(0.0)
        for due, year_length in self.sheet.due_in(age, renewed):
            receipts = sum(ladder.value(start.market) for ladder in due.assets.values())
            for name, periods in due.floating.items():
                receipts = receipts + periods.value(start.curves[name], start.market, books.fixings.get(name))
            cash = cash + (receipts - due.liabilities.value(start.market)) / start.market.discount(year_length)[..., 0]
        return cash

    @cached_property
    def _renewed(self) -> Exposure:
        return self._condensed(self.sheet.exposure_renewed())

    def _condensed(self, exposure: Exposure) -> Exposure:
        return exposure.condensed(self.basis.curves, self.basis.regulatory.liability, self.knots)
