"""A portfolio given as a DataFrame."""

from datetime import date

import numpy as np
import pandas as pd
import pytest

from curvecast.errors import InputError
from curvecast.schemas import MarketSettings
from curvecast.sources import SourceFile, portfolio_file, read_portfolio

BOOK = """id,side,kind,maturity,amount,coupon,frequency,market_value,curve,currency
"Bund, 2035",asset,bond,2035-06-30,1250000.5,2.125%,2,1200000.125,bund,{0}
007,asset,swap,90M,-500,-0.1%,4,,,{0}
#3,asset,frn,1W,100,20bp,12,,,{0}
shares,asset,equity,,10,,,2500,,{0}
NA,liability,cashflow,0,900,,,,,{0}
"""


def bonds(**columns):
    usual = {"id": ["a", "b"], "side": "asset", "kind": "bond", "maturity": 5, "amount": 100, "coupon": 0.02}
    return pd.DataFrame(usual | columns)


def test_columns_as_a_user_types_them():
    frame = pd.DataFrame(
        {
            "id": [1, 2, 3, 4],
            "side": ["asset", "Asset", "liability", "asset"],
            "kind": ["bond", "bond", "cashflow", "equity"],
            "maturity": [date(2035, 6, 30), "18M", 7.5, None],
            "amount": [1000, "2,000.50", 1e6, 5.0],
            "coupon": [0.025, "3%", np.nan, pd.NA],
            "frequency": [2, "quarterly", None, None],
        }
    )
    table, findings = read_portfolio(frame)
    assert table["id"].tolist() == ["1", "2", "3", "4"]
    assert table["amount"].tolist() == [1000, 2000.5, 1e6, 5]
    assert table["coupon"].tolist() == [0.025, 0.03, 0, 0]
    assert table["frequency"].tolist() == [2, 4, 1, 1]
    assert table["maturity_date"][0] == pd.Timestamp("2035-06-30")
    assert table["maturity_years"][1:3].tolist() == [1.5, 7.5]
    assert findings == ()


@pytest.mark.parametrize("coupons", [[0.125, 0.125], [0.25, 0.3], [0.001, 0.45], ["0.25", "0,3"]])
def test_a_coupon_is_a_decimal_whatever_its_size(coupons):
    """In a file, each of these would be refused or taken as percent."""
    expected = [float(str(coupon).replace(",", ".")) for coupon in coupons]
    assert read_portfolio(bonds(coupon=coupons))[0]["coupon"].tolist() == expected
    assert read_portfolio(bonds(coupon=coupons).rename(columns={"coupon": "Kupon"}))[0]["coupon"].tolist() == expected


def test_a_heading_may_give_the_coupons_unit():
    frame = bonds(coupon=[0.25, 2.5]).rename(columns={"coupon": "coupon (%)"})
    assert read_portfolio(frame)[0]["coupon"].tolist() == [0.0025, 0.025]


def test_a_named_index_is_a_column():
    for frame in (bonds().set_index("id"), bonds().set_index("id", drop=False), bonds().set_index(["id", "side"])):
        assert read_portfolio(frame)[0]["id"].tolist() == ["a", "b"]


@pytest.mark.parametrize("currency", ["", "EUR", "$", "kr"])
def test_a_table_that_was_read_is_read_again_unchanged(currency):
    table, _ = read_portfolio(SourceFile("book.csv", BOOK.format(currency).encode()))
    pd.testing.assert_frame_equal(read_portfolio(table)[0], table, check_exact=True)
    pd.testing.assert_frame_equal(read_portfolio(portfolio_file(table))[0], table, check_exact=True)


@pytest.mark.parametrize("mark", [None, "point", "comma"])
def test_numbers_keep_their_last_bit(mark):
    random = np.random.default_rng(0)
    count = 500
    amounts = random.normal(size=count) * 10.0 ** random.integers(-20, 20, count)
    maturities = random.uniform(0, 200, count) / 10.0 ** random.integers(0, 8, count)
    coupons = random.uniform(-0.1, 0.5, count).round(15)
    frame = bonds(id=range(count), amount=amounts, maturity=maturities, coupon=coupons, market_value=123.456)
    table, _ = read_portfolio(portfolio_file(frame), MarketSettings(decimal_mark=mark))
    assert table["amount"].tolist() == amounts.tolist()
    assert table["maturity_years"].tolist() == maturities.tolist()
    assert table["coupon"].tolist() == coupons.tolist()
    assert set(table["market_value"]) == {123.456}


@pytest.mark.parametrize(
    "name", ["1;2;3;4;5;6;7", "a|b|c|d|e|f", 'the "long" one', "two\nlines", "Société 1 2 3 4 5 6"]
)
def test_an_id_may_hold_any_separator(name):
    assert read_portfolio(bonds(id=[name, name]))[0]["id"].tolist() == [name, name]


@pytest.mark.parametrize(
    ("frame", "message"),
    [
        (bonds(coupon=[0.02, 2.5]), "DataFrame.csv, row 3, column coupon: '250%' must be from -10% to 50%"),
        (bonds(coupon=[0.02, None]), "needs its coupon"),
        (bonds(amount=[np.nan, 1]), "row 2, column amount: it is empty"),
        (bonds(amount=[np.inf, 1]), "'inf' is not a number"),
        (bonds(amount=[True, False]), "'True' is not a number"),
        (bonds(side="aset"), "must be asset or liability"),
        (bonds(side="liability", amount=-5), "all negative"),
        (bonds(currency=["EUR", "Europe"]), "'Europe' is not a currency"),
        (bonds(maturity_date=pd.Timestamp("2030-01-01")), "index 0: it has two maturities, 5 and 2030-01-01"),
        (bonds().drop(columns="kind"), "the column 'kind' is missing"),
        (bonds().iloc[:0], "holds no positions"),
        (pd.concat({"book": bonds()}, axis=1), "several levels"),
    ],
)
def test_a_data_frame_meets_the_checks_of_a_file(frame, message):
    with pytest.raises(InputError, match=message):
        read_portfolio(frame)
