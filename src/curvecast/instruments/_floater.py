"""A floating-rate note."""

from collections.abc import Iterator

import pandas as pd

from curvecast.findings import Severity
from curvecast.instruments._base import CashFlowInstrument
from curvecast.instruments._payments import Payments, fixed_payments, floating_payments
from curvecast.instruments._terms import Life

RUNNING_PERIOD = (
    "a floating period that has begun is taken as fixed at today's rate, unless its fixing is given; a swap receives "
    "its coupon."
)
_WIDE_MARGIN = 0.015  # few investment-grade notes pay more than this over their index


class Floater(CashFlowInstrument):
    """Pays its curve's index plus a margin, which stands in the column `coupon`, and the amount at maturity."""

    kind = "frn"
    other_names = ("floater", "floatingratenote")
    may_be_called = True
    coupon_is = "margin"
    uses_market_value = True
    floats = True
    assumption = RUNNING_PERIOD

    @classmethod
    def remarks(cls, positions: pd.DataFrame) -> Iterator[tuple[Severity, str]]:
        margins = positions["coupon"].fillna(0.0)
        meaning = "a floater's coupon is read as its margin, and is paid on top of the index."
        if margins.max() >= _WIDE_MARGIN:
            widest = positions.loc[margins.idxmax(), "id"]
            doubt = f"The {margins.max():.2%} of {widest} looks like a whole coupon. If it is, give the margin alone."
            yield "warning", f"{meaning} {doubt}"
        elif margins.any():
            yield "note", meaning

    def payments(self) -> Payments:
        life = Life.to_call(self.positions, self.as_of)
        margin_and_repayment = fixed_payments(self.positions, self.as_of, self.resets, life=life)
        index = floating_payments(self.positions, self.as_of, self.resets, self.positions["amount"].to_numpy(), life)
        return Payments.join([margin_and_repayment, index])
