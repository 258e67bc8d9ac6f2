"""Balance sheets on a flat curve, where values can be worked by hand."""

from datetime import date

import numpy as np
import pandas as pd

from curvecast.curves import Quotes, bootstrap
from curvecast.instruments import with_all_columns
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


def holdings(*rows):
    """A portfolio table from a dictionary for each row. `maturity` is a date or years; by default it is an asset."""
    defaults = {"id": "held", "side": "asset", "coupon": 0.0, "frequency": 1, "market_value": np.nan, "curve": ""}
    table = with_all_columns(pd.DataFrame([defaults | {"maturity": None} | row for row in rows]))
    maturities = table.pop("maturity")
    is_dated = maturities.map(lambda maturity: isinstance(maturity, date))
    table["maturity_date"] = pd.to_datetime(maturities.where(is_dated))
    table["maturity_years"] = maturities.where(~is_dated)
    dates = dict.fromkeys(["maturity_date", "call_date"], "datetime64[ns]")
    return table.astype(dates | dict.fromkeys(["maturity_years", "amount", "market_value", "price"], float))


def bond_book(count):
    """Portfolio rows of annual bonds that mature on any day up to the 28th, and their dates and coupons."""
    draws = np.random.default_rng(0).integers([2026, 1, 1, 1], [2046, 13, 29, 60], (count, 4)).tolist()
    bonds = [(date(*draw[:3]), draw[3] / 1000) for draw in draws]
    return [f"b{i},asset,bond,{day},100,{coupon:.1%},1," for i, (day, coupon) in enumerate(bonds)], bonds
