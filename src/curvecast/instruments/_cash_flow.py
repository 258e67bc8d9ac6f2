"""A single payment."""

from collections.abc import Iterator

import numpy as np
import pandas as pd

from curvecast.instruments._base import CashFlowInstrument, Fault
from curvecast.instruments._payments import Payments, fixed_payments


class CashFlow(CashFlowInstrument):
    """The amount, paid once at the maturity. Among the liabilities it is a benefit, or if negative a premium."""

    kind = "cashflow"
    other_names = ("cashflows", "zero", "zahlung", "zahlungsstrom", "flux")
    may_be_owed = True
    uses_market_value = True

    @classmethod
    def faults(cls, positions: pd.DataFrame) -> Iterator[Fault]:
        yield from super().faults(positions)
        has_coupon = positions["coupon"].fillna(0.0) != 0
        yield Fault(has_coupon, "coupon", "a cash flow pays none. Empty it, or make the kind bond.")

    def payments(self) -> Payments:
        no_coupons = np.zeros(len(self.positions), dtype=np.int64)
        return fixed_payments(self.positions, self.as_of, frequency=no_coupons)
