"""An interest-rate swap."""

from curvecast.instruments._base import CashFlowInstrument
from curvecast.instruments._floater import RUNNING_PERIOD
from curvecast.instruments._payments import Payments, fixed_payments, floating_payments


class Swap(CashFlowInstrument):
    """Receives its coupon on the amount, and pays its curve's index. With a negative amount it is a payer swap."""

    kind = "swap"
    other_names = ("receiverswap",)
    coupon_is = "rate"
    uses_market_value = True
    floats = True
    spread_is = "margin"  # no discount could bring a value to 0, or change its sign
    has_duration = False  # its two legs nearly cancel
    assumption = RUNNING_PERIOD

    def payments(self) -> Payments:
        fixed_leg = fixed_payments(self.positions, self.as_of, self.frequency, repays=False)
        floating_leg = floating_payments(self.positions, self.as_of, self.resets, -self.positions["amount"].to_numpy())
        return Payments.join([fixed_leg, floating_leg])
