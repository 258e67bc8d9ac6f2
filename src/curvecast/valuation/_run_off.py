"""What is left of a portfolio, and what falls due, as time passes."""

from dataclasses import dataclass, replace
from datetime import date

import numpy as np
import pandas as pd

from curvecast._calendar import DAYS_A_YEAR
from curvecast._numeric import Flags, Floats
from curvecast.instruments import MOMENT, PayoffInstrument, repayment_dates
from curvecast.valuation._calendar_years import DueDates
from curvecast.valuation._exposure import Exposure, Payoffs, payoff_values
from curvecast.valuation._ladders import FloatingLadder, Ladder
from curvecast.valuation._ledger import Ledger


@dataclass(frozen=True, eq=False)
class YearsPayments:
    """Payments of one plan year, without spreads, in years from its start."""

    payments: Exposure
    year_length: float  # the time of the year's end


@dataclass(frozen=True, eq=False)
class RunOff:
    """A ledger as seen from today or from a later year end. Years are calendar years from the valuation date."""

    ledger: Ledger

    def between(self, start: float, end: float = np.inf, with_spreads: bool = True) -> Exposure:
        """What falls due after `start` and up to `end`, with times counted from `start`.

        A floating period that is running today is fixed. One that begins later is left to that day's curve.
        """
        chosen = self.ledger.due_dates.fall_between(start, end)
        payments = self._exposure(chosen, start, with_spreads, keeps_fixings=True)
        return replace(payments, payoffs=self._payoffs(start, end))

    def renewed(self) -> Exposure:
        """Today's positions as if they were bought anew, so that no floating period is fixed yet."""
        chosen = self.ledger.due_dates.fall_between(0.0, np.inf)
        payments = self._exposure(chosen, 0.0, with_spreads=True, keeps_fixings=False)
        return replace(payments, payoffs=self._payoffs(0.0, np.inf))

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

    def settled_in(self, year: int) -> list[Payoffs]:
        """The payoffs that mature in a year, with no time left."""
        return [_at_maturity(group) for group in self._payoffs(year - 1.0, year)]

    def cash_by(self, day: date) -> float:
        """What dated positions receive, less what they pay, before a valuation on a later day. Without interest.

        A position that matures on that very day still stands in its valuation, so its last payment is left out.
        """
        ledger = self.ledger
        payments = ledger.payments
        elapsed = (day - ledger.as_of).days / DAYS_A_YEAR
        is_repaid_then = repayment_dates(ledger.portfolio, ledger.as_of) == pd.Timestamp(day)
        matures_then = is_repaid_then.to_numpy()[payments.position]
        last_time_paid = elapsed + np.where(matures_then, -MOMENT, MOMENT)
        is_paid = payments.dated & (payments.times <= last_time_paid)
        received = np.where(ledger.is_asset, ledger.expected, -ledger.expected)
        return float(received[is_paid].sum()) + self._settled_before(day)

    def _settled_before(self, day: date) -> float:
        """What the payoffs that mature before a day bring, on today's market."""
        settled = []
        for instrument in self.ledger.payoff_instruments:
            has_matured = np.asarray(instrument.positions["maturity_date"] < pd.Timestamp(day))
            settled += _by_side(instrument, has_matured, np.zeros(len(has_matured)))
        return float(payoff_values(settled, self.ledger.market).surplus)

    def _payoffs(self, start: float, end: float) -> list[Payoffs]:
        groups = []
        for instrument in self.ledger.payoff_instruments:
            terms = instrument.terms()
            maturities = DueDates(self.ledger.as_of, terms.years, terms.dated)
            years_left = terms.years - maturities.elapsed(start)
            groups += _by_side(instrument, maturities.fall_between(start, end), years_left)
        return groups

    def _exposure(self, chosen: Flags, start: float, with_spreads: bool, keeps_fixings: bool) -> Exposure:
        """The chosen payments, as seen from `start`."""
        ledger = self.ledger
        payments = ledger.payments
        elapsed = ledger.due_dates.elapsed(start)
        times = payments.times - elapsed
        is_running = payments.starts <= MOMENT
        is_floating = payments.is_floating & ~(is_running & keeps_fixings)
        amounts = np.where(is_floating, payments.amounts, ledger.expected)
        if with_spreads:
            amounts *= ledger.spread_discount(times)
        margins = ledger.pricing.margin_amounts(elapsed) if with_spreads else 0.0
        fixed_amounts = np.where(is_floating, 0.0, amounts) + margins

        is_asset = chosen & ledger.is_asset
        fixed = {}
        floating = {}
        for name in ledger.market.curves:
            rows = is_asset & (~is_floating | (margins != 0)) & (ledger.discounted_on == name)
            if rows.any():
                fixed[name] = Ladder.of(times[rows], fixed_amounts[rows])
            rows = is_asset & is_floating & (ledger.projected_on == name)
            if rows.any():
                floating[name] = FloatingLadder.of((payments.starts - elapsed)[rows], times[rows], amounts[rows])

        is_liability = chosen & ~ledger.is_asset
        is_benefit = is_liability & (amounts > 0)
        liabilities = Ladder.of(times[is_liability], amounts[is_liability])
        benefits = Ladder.of(ledger.due_dates.calendar_years[is_benefit] - start, amounts[is_benefit])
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
