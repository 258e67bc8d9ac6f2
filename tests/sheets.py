"""Balance sheets on a flat curve, where values can be worked by hand."""

from datetime import date

import numpy as np

from curvecast.curves import Quotes, bootstrap
from curvecast.regulation import REGIMES, Parameters
from curvecast.sources import SourceFile, read_portfolio
from curvecast.valuation import BalanceSheet, Basis


def flat_sheet(*rows, rate=0.03, as_of=date(2025, 12, 31), regime="smith-wilson", extra="", **parameters):
    text = "\n".join([f"id,side,kind,maturity,amount,coupon,frequency,market_value{extra}", *rows])
    quotes = Quotes.of(np.arange(1.0, 21), np.full(20, rate))
    rules = REGIMES[regime].calibrate(quotes, Parameters(**{"ufr": rate} | parameters))
    return BalanceSheet(
        read_portfolio(SourceFile("book.csv", text.encode()))[0],
        as_of,
        Basis({"market": bootstrap(quotes)}, quotes, rules, "market"),
    )
