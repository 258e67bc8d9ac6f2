"""The holdings that bear spread or concentration risk, each with its value in one market."""

from collections.abc import Iterator
from dataclasses import dataclass, replace

import numpy as np

from curvecast._numeric import Flags, Floats, Ints
from curvecast.instruments import with_all_columns
from curvecast.market import MarketState
from curvecast.regulation import CapitalParameters, SpreadBands
from curvecast.valuation._lot import Lot
from curvecast.valuation.capital._books import Books, PayoffGroup, exchange_rate
from curvecast.valuation.capital._debts import Debts, ValuedDebts
from curvecast.valuation.capital._kept_debt import kept_durations
from curvecast.valuation.capital._kernels import band_factors
from curvecast.valuation.capital._treatment import Treatment


@dataclass(frozen=True, eq=False)
class Investments:
    """Some long holdings of one lot and currency. An axis of scenarios has length 1 where they all agree.

    Attributes:
        lot: The lot that they belong to.
        positions: (holdings,) their rows in its portfolio.
        values: (holdings, scenarios) of one unit of the lot, in their own currency and before defaults.
        survival: (holdings,) the share of each that expected defaults have left.
        held: (scenarios,) the lot's units times the exchange rate. A lot that is borrowed is not held.
        debts: Their payments, if they are valued by those.
        kept_durations: (holdings,) otherwise, the spread durations of those that are debt, and NaN for the rest.
    """

    lot: Lot
    positions: Ints
    values: Floats
    survival: Floats
    held: Floats
    debts: ValuedDebts | None = None
    kept_durations: Floats | None = None

    @property
    def treatment(self) -> Treatment:
        """That of the lot's whole portfolio."""
        return Debts.of(self.lot.run_off).treatment

    @property
    def total(self) -> Floats:
        """(scenarios,) their value in the home currency."""
        return np.asarray(self.survival @ self.values * self.held)

    def without_payments(self) -> "Investments":
        """Their values alone, which take less memory."""
        return replace(self, debts=None)

    def spread_loss(self, parameters: CapitalParameters) -> Floats:
        """(scenarios,) the sum of their values times their spread factors, in the home currency."""
        factors = self.spread_factors(parameters)
        return np.asarray(np.einsum("h,hs,hs->s", self.survival, factors, self.values) * self.held)

    def spread_durations(self) -> Floats:
        """(holdings, scenarios) in years, before the floor of 1; NaN for what is not debt."""
        if self.debts:
            scales = Debts.of(self.lot.run_off).duration_scales[self.positions]
            durations = self.debts.durations()
            return durations if (scales == 1).all() else durations * scales[:, np.newaxis]
        if self.kept_durations is None:
            return np.full((len(self.positions), 1), np.nan)
        return self.kept_durations[:, np.newaxis]

    def spread_factors(self, parameters: CapitalParameters) -> Floats:
        """(holdings, scenarios) the share of its value that each loses; the user's own where one is given."""
        treatment = self.treatment
        bears_spread = treatment.is_lent[self.positions] | treatment.is_kept_debt[self.positions]
        factors = np.zeros((len(self.positions), 1))
        if self.debts:
            bands = self._bands(self.positions[0], parameters)
            if bands.intercepts.any() or bands.slopes.any():
                factors = band_factors(self.spread_durations(), *bands)
        elif bears_spread.any():
            durations = self.spread_durations()
            for row in np.flatnonzero(bears_spread):
                factors[row] = self._bands(self.positions[row], parameters).factor(durations[row])
        if parameters.spread_factors:
            typed = np.array([parameters.spread_factors.get(name, np.nan) for name in treatment.ids[self.positions]])
            is_typed = bears_spread & ~np.isnan(typed)
            factors[is_typed] = typed[is_typed, np.newaxis]
        return factors

    def _bands(self, position: int, parameters: CapitalParameters) -> SpreadBands:
        return parameters.spread_bands(self.treatment.classes[position], self.treatment.steps[position])


def investments(books: Books) -> Iterator[Investments]:
    """All that counts in the assets of the concentration module, a few holdings at a time."""
    market = books.market
    for lot in books.lots:
        survival = lot.run_off.survival(lot.age)
        for debts in Debts.of(lot.run_off, lot.age, lot.is_renewed).valued(market, lot.fixings):
            positions = debts.schedule.positions
            held = _held(lot, market, debts.currency)
            yield Investments(lot, positions, debts.values, survival[positions], held, debts)
    for group in books.payoff_groups:
        yield from _held_outright(group, market)


def _held_outright(group: PayoffGroup, market: MarketState) -> Iterator[Investments]:
    is_invested = Debts.of(group.lot.run_off).treatment.is_invested[group.positions]
    if is_invested.any():
        values = np.ascontiguousarray(np.atleast_2d(group.own_values(market)).T[is_invested])
        held = _held(group.lot, market, group.currency)
        positions = group.positions[is_invested]
        durations = _kept_durations(group, is_invested)
        yield Investments(group.lot, positions, values, np.ones(len(values)), held, kept_durations=durations)


def _kept_durations(group: PayoffGroup, chosen: Flags) -> Floats | None:
    """For the chosen positions, as in `Investments`; None if none of them is debt."""
    treatment = Debts.of(group.lot.run_off).treatment
    rows = group.positions[chosen]
    if not treatment.is_kept_debt[rows].any():
        return None
    kept = group.payoffs.instrument.where(chosen)
    durations = kept_durations(
        with_all_columns(kept.positions),
        given=treatment.given_durations[rows],
        years_today=kept.terms().years,
        years_left=group.payoffs.years_left[chosen],
    )
    return np.where(treatment.is_kept_debt[rows], durations, np.nan)


def _held(lot: Lot, market: MarketState, currency: str) -> Floats:
    return np.atleast_1d(np.maximum(lot.units, 0.0) * exchange_rate(market, currency))
