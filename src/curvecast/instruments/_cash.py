"""Cash, and deposits on demand."""

from collections.abc import Iterator

import numpy as np
import pandas as pd

from curvecast.errors import InputError
from curvecast.instruments._base import CashFlowInstrument, Fault
from curvecast.instruments._payments import Payments


class Cash(CashFlowInstrument):
    """A payment that is due on whichever day it is valued: worth its amount in every scenario.

    The plan reinvests it with the first year's other cash. Among the liabilities it is an overdraft.
    """

    kind = "cash"
    other_names = ("kasse", "bankguthaben", "liquidites", "tresorerie")
    has_maturity = False
    may_be_owed = True
    uses_market_value = True
    amount_is_value = True

    @classmethod
    def faults(cls, positions: pd.DataFrame) -> Iterator[Fault]:
        yield from super().faults(positions)
        has_coupon = positions["coupon"].fillna(0.0) != 0
        yield Fault(has_coupon, "coupon", "cash pays none. Empty it, or give a term deposit as a bond.")

    def payments(self) -> Payments:
        positions = self.positions
        is_due_later = positions["maturity_date"].notna() | (positions["maturity_years"] > 0)
        if is_due_later.any():
            name = positions["id"][is_due_later].iloc[0]
            raise InputError(f"portfolio, position {name}: cash has no maturity. Empty it, or make the kind cashflow.")
        count = len(positions)
        return Payments.fixed(
            positions.index.to_numpy(), np.zeros(count), positions["amount"].to_numpy(), np.zeros(count, dtype=bool)
        )
