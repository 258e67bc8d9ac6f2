"""A bond with a fixed coupon."""

from curvecast.instruments._base import CashFlowInstrument
from curvecast.instruments._payments import Payments, fixed_payments


class Bond(CashFlowInstrument):
    """Pays its coupon on the amount so many times a year, counted back from the maturity, and then the amount."""

    kind = "bond"
    other_names = ("fixed", "fixedbond", "fixedratebond", "bonds", "anleihe", "obligation")
    coupon_is = "rate"
    may_be_owed = True
    uses_market_value = True

    def payments(self) -> Payments:
        return fixed_payments(self.positions, self.as_of, self.frequency)
