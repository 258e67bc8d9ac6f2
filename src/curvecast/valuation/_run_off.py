"""What is left of a portfolio, and what falls due, as time passes."""

from collections.abc import Hashable, Sequence
from dataclasses import dataclass, field, replace
from datetime import date
from functools import partial
from typing import Any

import numpy as np
import pandas as pd

from curvecast._calendar import DAYS_A_YEAR
from curvecast._numeric import Flags, Floats
from curvecast.instruments import MOMENT, PayoffInstrument, repayment_dates
from curvecast.market import MarketState
from curvecast.valuation._calendar_years import DueDates
from curvecast.valuation._exposure import Exposure, GradedReceipts, Payoffs
from curvecast.valuation._ladders import FloatingLadder, Ladder
from curvecast.valuation._ledger import Ledger
from curvecast.valuation._spread_groups import SpreadGroup


@dataclass(frozen=True, eq=False)
class YearsPayments:
    """Payments of one plan year, without spreads, in years from its start."""

    payments: Exposure
    year_length: float  # the time of the year's end


@dataclass(frozen=True, eq=False)
class RunOff:
    """A ledger as seen from today or from a later year end. Years are calendar years from the valuation date.

    Attributes:
        ledger: The positions and their payments.
        default_rates: For each position, the continuous rate at which it is lost to defaults. None for no defaults.
        defaults_end: The age after which nothing more defaults.
        only: For each position, whether it counts. None for all.
    """

    ledger: Ledger
    default_rates: Floats | None = None
    defaults_end: float = np.inf
    only: Flags | None = None
    # What others work out from it once, for any number of scenarios. It goes along to other processes.
    derived: dict[Hashable, Any] = field(default_factory=dict, init=False, repr=False)

    def survival(self, age: float) -> Floats:
        """For each position, the share that expected defaults have left after so many years."""
        if self.default_rates is None:
            return np.ones(len(self.ledger.portfolio))
        return np.exp(-self.default_rates * min(age, self.defaults_end))

    def between(self, start: float, end: float = np.inf, with_spreads: bool = True) -> Exposure:
        """What falls due after `start` and up to `end`, with times counted from `start`.

        A floating period that is running today is fixed. One that begins later is left to that day's curve.
        """
        chosen = self.ledger.due_dates.fall_between(start, end)
        return self._exposure(chosen, start, with_spreads, keeps_fixings=True, payoffs=self._payoffs(start, end))

    def renewed(self) -> Exposure:
        """Today's positions as if they were bought anew, so that no floating period is fixed yet."""
        chosen = self.ledger.due_dates.fall_between(0.0, np.inf)
        return self._exposure(chosen, 0.0, with_spreads=True, keeps_fixings=False, payoffs=self._payoffs(0.0, np.inf))

    def payments_in(self, year: int, is_renewed: bool) -> list[YearsPayments]:
        """A year's payments. Dated ones and the others come apart, as their years differ in length."""
        due_dates = self.ledger.due_dates
        start = year - 1.0
        year_lengths = due_dates.elapsed(year) - due_dates.elapsed(start)
        falls_due = due_dates.fall_between(start, year)
        groups = []
        for rows in (falls_due & due_dates.dated, falls_due & ~due_dates.dated):
            if rows.any():
                payments = self._exposure(rows, start, with_spreads=False, keeps_fixings=not is_renewed)
                groups.append(YearsPayments(payments, float(year_lengths[rows][0])))
        return groups

    def settled_in(self, year: int) -> Exposure:
        """The payoffs that mature in a year, with no time left."""
        return self._of_payoffs([_at_maturity(group) for group in self._payoffs(year - 1.0, year)])

    def cash_by(self, day: date) -> float:
        """What dated positions receive, less what they pay, before a valuation on a later day. Without interest.

        It is in the home currency, at today's exchange rates. A position that matures on that very day still stands in
        its valuation, so its last payment is left out.
        """
        ledger = self.ledger
        payments = ledger.payments
        elapsed = (day - ledger.as_of).days / DAYS_A_YEAR
        is_repaid_then = repayment_dates(ledger.portfolio, ledger.as_of) == pd.Timestamp(day)
        matures_then = is_repaid_then.to_numpy()[payments.position]
        last_time_paid = elapsed + np.where(matures_then, -MOMENT, MOMENT)
        is_paid = payments.dated & (payments.times <= last_time_paid)
        received = np.where(ledger.is_asset, 1, -1) * ledger.expected * ledger.exchange_rates[payments.position]
        return float(received[is_paid].sum()) + self._settled_before(day)

    def _settled_before(self, day: date) -> float:
        """What the payoffs that mature before a day bring, on today's market."""
        settled = []
        for instrument in self.ledger.payoff_instruments:
            has_matured = np.asarray(instrument.positions["maturity_date"] < pd.Timestamp(day))
            settled += _by_side(instrument, has_matured, np.zeros(len(has_matured)))
        return float(self._of_payoffs(settled).value_on(self.ledger.market).surplus)

    def _payoffs(self, start: float, end: float) -> list[Payoffs]:
        groups = []
        for instrument in self.ledger.payoff_instruments:
            terms = instrument.terms()
            maturities = DueDates(self.ledger.as_of, terms.years, terms.dated)
            years_left = terms.years - maturities.elapsed(start)
            chosen = maturities.fall_between(start, end)
            if self.only is not None:
                chosen = chosen & self.only[instrument.positions.index]
            groups += _by_side(instrument, chosen, years_left)
        return groups

    def _of_payoffs(self, payoffs: Sequence[Payoffs]) -> Exposure:
        no_payment = np.zeros(len(self.ledger.payments.times), dtype=bool)
        return self._exposure(no_payment, 0.0, with_spreads=False, keeps_fixings=True, payoffs=payoffs)

    def _exposure(
        self, chosen: Flags, start: float, with_spreads: bool, keeps_fixings: bool, payoffs: Sequence[Payoffs] = ()
    ) -> Exposure:
        """The chosen payments as seen from `start`, and these payoffs, by currency and spread series."""
        ledger = self.ledger
        if self.only is not None:
            chosen = chosen & self.only[ledger.payments.position]
        seen = self._seen_from(start, with_spreads, keeps_fixings)
        by_spread_series = ledger.by_spread_series if with_spreads else {}
        parts = {}
        for code, market in ledger.markets.items():
            remaining = chosen & ledger.is_in(code)
            credit = {}
            for name, follows in by_spread_series.items():
                if (remaining & follows).any():
                    credit[name] = seen.ladders(remaining & follows, market)
                    remaining = remaining & ~follows
            own_payoffs = [group for group in payoffs if group.instrument.today.currency == code]
            graded = GradedReceipts(partial(self._graded, chosen, code, start, keeps_fixings)) if with_spreads else None
            parts[code] = replace(seen.ladders(remaining, market), credit=credit, payoffs=own_payoffs, graded=graded)
        at_home = parts.pop(ledger.market.currency)
        return replace(at_home, foreign=parts)

    def _graded(self, chosen: Flags, currency: str, start: float, keeps_fixings: bool) -> dict[SpreadGroup, Exposure]:
        """The chosen receipts of one currency as seen from `start`, by class, rating and spread series."""
        ledger = self.ledger
        seen = self._seen_from(start, with_spreads=True, keeps_fixings=keeps_fixings)
        numbers, groups = ledger.spread_groups
        group_of_payment = numbers[ledger.payments.position]
        is_received = chosen & ledger.is_asset & ledger.is_in(currency)
        return {
            groups[number]: seen.ladders(is_received & (group_of_payment == number), ledger.markets[currency])
            for number in np.unique(group_of_payment[is_received])
        }

    def _seen_from(self, start: float, with_spreads: bool, keeps_fixings: bool) -> "_SeenPayments":
        ledger = self.ledger
        payments = ledger.payments
        elapsed = ledger.due_dates.elapsed(start)
        times = payments.times - elapsed
        is_running = payments.starts <= MOMENT
        is_floating = payments.is_floating & ~(is_running & keeps_fixings)
        amounts = np.where(is_floating, payments.amounts, ledger.expected)
        if with_spreads:
            amounts *= ledger.spread_discount(times)
        if self.default_rates is not None:
            # A value bears the defaults so far, as its spread allows for later ones. Cash bears all until it is paid.
            ages = np.minimum(start if with_spreads else ledger.due_dates.calendar_years, self.defaults_end)
            amounts *= np.exp(-self.default_rates[payments.position] * ages)
        margins = ledger.pricing.margin_amounts(elapsed) if with_spreads else 0.0
        return _SeenPayments(
            ledger,
            times,
            starts=payments.starts - elapsed,
            calendar_years=ledger.due_dates.calendar_years - start,
            amounts=amounts,
            fixed_amounts=np.where(is_floating, 0.0, amounts) + margins,
            is_floating=is_floating,
        )


@dataclass(frozen=True, eq=False)
class _SeenPayments:
    """A ledger's payments with their times counted from one date. A period that is fixed by then is not floating."""

    ledger: Ledger
    times: Floats
    starts: Floats
    calendar_years: Floats
    amounts: Floats  # of a floating payment, its notional
    fixed_amounts: Floats  # of a floating payment, its margin alone
    is_floating: Flags

    def ladders(self, chosen: Flags, market: MarketState) -> Exposure:
        """The chosen payments, all in this market's currency, added up by side, curve and date."""
        ledger = self.ledger
        is_asset = chosen & ledger.is_asset
        fixed = {}
        floating = {}
        has_fixed_part = ~self.is_floating | (self.fixed_amounts != 0)
        for name in market.curves if is_asset.any() else ():
            rows = is_asset & has_fixed_part & (ledger.discounted_on == name)
            if rows.any():
                fixed[name] = Ladder.of(self.times[rows], self.fixed_amounts[rows])
            rows = is_asset & self.is_floating & (ledger.projected_on == name)
            if rows.any():
                floating[name] = FloatingLadder.of(self.starts[rows], self.times[rows], self.amounts[rows])

        is_liability = chosen & ~ledger.is_asset
        is_benefit = is_liability & (self.amounts > 0)
        liabilities = Ladder.of(self.times[is_liability], self.amounts[is_liability])
        benefits = Ladder.of(self.calendar_years[is_benefit], self.amounts[is_benefit])
        return Exposure(fixed, floating, liabilities, benefits)


def _by_side(instrument: PayoffInstrument, chosen: Flags, years_left: Floats) -> list[Payoffs]:
    """The chosen positions as a group of assets and one of liabilities, where there are any."""
    is_asset = np.asarray(instrument.positions["side"] == "asset")
    groups = []
    for side_is_asset in (True, False):
        rows = chosen & (is_asset == side_is_asset)
        if rows.any():
            groups.append(Payoffs(instrument.where(rows), years_left[rows], side_is_asset))
    return groups


def _at_maturity(group: Payoffs) -> Payoffs:
    return replace(group, years_left=np.zeros(len(group.years_left)))
