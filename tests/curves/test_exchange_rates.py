"""Exchange rates in the direction that a balance sheet needs, however they are published."""

import pandas as pd
import pytest

from curvecast.curves import build_history, exchange_rates
from curvecast.errors import InputError
from curvecast.history import RiskFactor
from tests.helpers import market_of, real_market

# One euro costs 1.25 dollars, 0.80 pounds and 160 yen; then 1.00, 0.90 and nothing known.
PER_EURO = "date,A,B,C,Index\n2024-03-27,1.25,0.80,160,100\n2024-03-28,1.00,0.90,,101\n"
SERIES = {
    "A": {"quote": "exchange", "pair": "EUR/USD"},
    "B": {"quote": "exchange", "pair": "EUR/GBP"},
    "C": {"quote": "exchange", "pair": "EUR/JPY"},
    "Index": {"quote": "price"},
}


@pytest.mark.parametrize(
    ("currency", "into", "series", "expected"),
    [
        ("EUR", "USD", "A", [1.25, 1.0]),
        ("USD", "EUR", "A", [0.8, 1.0]),
        ("USD", "GBP", "A", [0.64, 0.9]),
        ("USD", "GBP", "B", [0.64, 0.9]),
        ("JPY", "USD", "C", [1.25 / 160]),
        ("CHF", "EUR", "Index", [100, 101]),
    ],
)
def test_a_rate_is_inverted_or_crossed_as_its_pair_demands(currency, into, series, expected):
    rates = exchange_rates(market_of(PER_EURO, series=SERIES), currency, into, series)
    assert rates.tolist() == pytest.approx(expected)
    assert rates.index[0] == pd.Timestamp("2024-03-27")


@pytest.mark.parametrize(
    ("currency", "into", "series", "message"),
    [
        ("USD", "EUR", "D", "D: the files hold no such series. Name one of their exchange rates: A, B, C"),
        ("GBP", "JPY", "A", "price of one EUR in USD, which says nothing of GBP in JPY"),
        ("USD", "CHF", "A", "must be crossed with EUR/CHF, which the files do not hold"),
        ("EUR", "EUR", "A", "EUR needs no exchange rate into itself"),
    ],
)
def test_a_series_that_cannot_give_the_rate_is_refused(currency, into, series, message):
    with pytest.raises(InputError, match=message):
        exchange_rates(market_of(PER_EURO, series=SERIES), currency, into, series)


def test_a_spread_is_no_exchange_rate():
    market = market_of(PER_EURO, series=SERIES | {"A": {"quote": "spread", "unit": "percent"}})
    with pytest.raises(InputError, match="A: it is not read as an exchange rate"):
        exchange_rates(market, "USD", "EUR", "A")


def test_the_history_names_an_exchange_rate_by_its_currencies():
    history, _ = build_history(market_of(PER_EURO, series=SERIES, currency="EUR"), exchange={"USD": "A"})
    assert history.series == (RiskFactor("Index", "price"), RiskFactor("USD/EUR", "exchange rate", currency="USD"))
    assert history.values[:, 1].tolist() == [0.8, 1.0]
    assert history.is_price.all()


def test_an_exchange_rate_needs_the_home_currency():
    with pytest.raises(InputError, match="an exchange rate for USD needs your own currency"):
        build_history(market_of(PER_EURO, series=SERIES), exchange={"USD": "A"})


def test_the_ecbs_file_gives_the_price_of_a_dollar(data):
    """The ECB's reference rates of 31 December 2024: a euro cost 1.0389 dollars and 0.82918 pounds."""
    market = real_market(data / "other-risks/eurofxref-hist.zip", as_of="2024-12-31")
    assert exchange_rates(market, "USD", "EUR", "USD").iloc[-1] == pytest.approx(1 / 1.0389)
    assert exchange_rates(market, "USD", "GBP", "USD").iloc[-1] == pytest.approx(0.82918 / 1.0389)
