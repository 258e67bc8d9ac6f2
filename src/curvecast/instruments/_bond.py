"""A bond with a fixed coupon."""

from curvecast.instruments._base import CashFlowInstrument
from curvecast.instruments._payments import Payments, fixed_payments
from curvecast.instruments._terms import Life


class Bond(CashFlowInstrument):
    """Pays its coupon on the amount so many times a year, counted back from the maturity, and then the amount.

    With a `call_date` it is repaid on that day, with the interest accrued by then. A perpetual without one never is.
    """

    kind = "bond"
    other_names = ("fixed", "fixedbond", "fixedratebond", "bonds", "anleihe", "obligation")
    may_be_called = True
    coupon_is = "rate"
    may_be_owed = True
    uses_market_value = True

    def payments(self) -> Payments:
        return fixed_payments(self.positions, self.as_of, self.frequency, life=Life.to_call(self.positions, self.as_of))
