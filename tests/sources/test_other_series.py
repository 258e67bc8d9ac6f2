"""Exchange rates, credit spreads and price indices beside the curves."""

from datetime import date

import pandas as pd
import pytest
from helpers import market_of
from pydantic import ValidationError

from curvecast.errors import InputError
from curvecast.orsa import load_inputs
from curvecast.schemas import MarketSettings, RunConfig
from curvecast.sources import CurrencyPair, SourceFile, read_market

DAYS = pd.bdate_range("2024-01-02", "2024-03-28")


def daily(heading, row, days=DAYS):
    return "\n".join([heading, *(f"{day:%Y-%m-%d},{row(i)}" for i, day in enumerate(days))]) + "\n"


def euro_row(i):
    kuna = "7.5345" if i < 30 else "N/A"
    return f"{1.09 + i / 1000:.4f},{160 + i / 10:.2f},1.9558,7.4561,0.8571,0.9412,{kuna},"


RATES = daily("date,1Y,5Y,10Y", lambda i: f"{3 + i / 100:.2f},{3.2 + i / 100:.2f},{3.4 + i / 100:.2f}", DAYS[:-3])
REFERENCE_RATES = daily("Date,USD,JPY,BGN,DKK,GBP,CHF,HRK,", euro_row)
SHILLER = """Date,SP500,Dividend,Earnings,Long Interest Rate,Real Price,PE10
2024-01-01,4800.5,70.1,190.2,4.06,4900.1,32.1
2024-02-01,5010.2,70.5,191.0,4.21,5080.3,33.0
2024-03-01,5170.6,0.0,0.0,0.0,0.0,0.0
"""
HOUSES = """date,country_code,country,price
2023-03-31,DE,Germany,180.5
2023-06-30,DE,Germany,178.2
2023-06-30,FR,France,131.4
2023-09-30,FR,France,130.9
2023-09-30,DE,Germany,175.0
"""


def values(market, series):
    return market.quotes.loc[market.quotes["series"] == series, "value"].tolist()


def inputs_of(tmp_path, other, share=None, **config):
    (tmp_path / "rates.csv").write_text(RATES)
    (tmp_path / "other.csv").write_text(other)
    rows = ["id,side,kind,maturity,amount,curve", "gift,asset,cashflow,5,100,", "debt,liability,cashflow,9,50,"]
    rows += [f"share,asset,equity,,10,{share}"] if share else []
    (tmp_path / "book.csv").write_text("\n".join(rows) + "\n")
    market = {"inputs": [str(tmp_path / "rates.csv"), str(tmp_path / "other.csv")], "quotes": "zero", "currency": "EUR"}
    return load_inputs(RunConfig(market=market, portfolio=str(tmp_path / "book.csv"), **config))


@pytest.mark.parametrize("settings", [{}, {"quotes": "zero", "unit": "percent"}, {"quotes": "price"}])
def test_the_ecbs_reference_rates_are_the_price_of_a_euro(settings):
    market = market_of(REFERENCE_RATES, "any name.csv", "2024-12-31", **settings)
    assert market.pairs["USD"] == CurrencyPair(base="EUR", quote="USD")
    assert set(market.quotes["quote"]) == {"exchange"}
    assert values(market, "JPY")[:2] == [160.0, 160.1]
    assert [(item.severity, item.check) for item in market.findings] == [("note", "assumed"), ("note", "ended")]


def test_currencies_against_another_base_are_not_taken_for_the_ecbs():
    against_sterling = REFERENCE_RATES.replace("7.4561", "8.7012")
    assert market_of(against_sterling).pairs == {}


@pytest.mark.parametrize(
    ("code", "pair"),
    [
        ("DEXUSEU", "EUR/USD"),
        ("DEXJPUS", "USD/JPY"),
        ("DEXSZUS", "USD/CHF"),
        ("DEXCHUS", "USD/CNY"),
        ("EXR.D.GBP.EUR.SP00.A", "EUR/GBP"),
    ],
)
def test_a_known_code_gives_the_direction(code, pair):
    market = market_of(daily(f"observation_date,{code}", lambda i: 1.25), unit="percent")
    assert str(market.pairs[code]) == pair
    assert set(values(market, code)) == {1.25}
    assert market.currency is None


def test_a_pair_is_given_by_setting():
    text = daily("date,cable", lambda i: 1.27)
    market = market_of(text, series={"cable": {"quote": "exchange", "pair": "gbp/usd"}})
    assert market.pairs == {"cable": CurrencyPair("GBP", "USD")}
    with pytest.raises(InputError, match="needs its pair"):
        market_of(text, series={"cable": {"quote": "exchange"}})
    with pytest.raises(ValidationError, match="not a pair of currencies"):
        market_of(text, series={"cable": {"pair": "USD"}})


def test_a_redenomination_within_a_series_draws_a_warning():
    market = market_of(daily("date,DEXMXUS", lambda i: 3100 if i < 9 else 3.1))
    assert [(item.severity, item.check) for item in market.findings] == [("warning", "jump")]


@pytest.mark.parametrize("code", ["BAA10Y", "BAMLC0A4CBBB", "BAMLH0A0HYM2", "BAMLHE00EHYIOAS"])
def test_freds_spreads_are_decimals_off_the_curve(code):
    quote = market_of(daily(f"observation_date,{code}", lambda i: 1.52)).quotes.iloc[0]
    assert (quote["quote"], quote["curve"], quote["value"]) == ("spread", "", 0.0152)
    assert pd.isna(quote["tenor"])


def test_a_spread_in_basis_points_is_not_read_in_the_rates_unit():
    text = daily("date,1Y,5Y,BBB 5Y", lambda i: "3.11,3.25,45")
    with pytest.raises(InputError, match="nothing gives the unit of this spread"):
        market_of(text, unit="percent", series={"BBB 5Y": {"quote": "spread"}})
    market = market_of(text, unit="percent", series={"BBB 5Y": {"quote": "spread", "unit": "bp"}})
    assert values(market, "BBB 5Y")[0] == 0.0045


def test_shillers_averages_are_known_at_the_months_end_and_his_zeros_are_missing():
    market = market_of(SHILLER, as_of="2024-03-31", series={"Real Price": {"quote": "price"}})
    assert values(market, "Real Price") == [4900.1, 5080.3]
    assert values(market, "Dividend") == [70.1, 70.5]
    assert values(market_of(SHILLER, as_of="2024-03-28"), "SP500") == [4800.5, 5010.2]


def test_any_series_can_be_declared_an_average():
    text = "date,index\n2024-01-01,101.5\n2024-02-01,102.5\n"
    market = market_of(text, series={"index": {"quote": "price", "averaged": True}})
    assert market.quotes["known"].dt.date.tolist() == [date(2024, 1, 31), date(2024, 2, 29)]


def test_a_column_of_countries_names_the_prices():
    files = [SourceFile("rates.csv", RATES.encode()), SourceFile("houses.csv", HOUSES.encode())]
    market = read_market(MarketSettings(quotes="zero", unit="percent"), "2024-03-25", files)
    assert values(market, "DE") == [180.5, 178.2, 175.0]
    assert set(market.quotes.loc[market.quotes["curve"] == "", "quote"]) == {"price"}
    assert {item.severity for item in market.findings} == {"note"}


@pytest.mark.parametrize("other", [REFERENCE_RATES, SHILLER, HOUSES], ids=["exchange", "later prices", "older prices"])
def test_unused_series_neither_move_the_valuation_date_nor_hold_up_the_run(tmp_path, other):
    inputs = inputs_of(tmp_path, other)
    assert inputs.as_of == date(2024, 3, 25)
    assert {item.severity for item in inputs.findings} == {"note"}


def test_a_held_price_that_has_ended_is_named(tmp_path):
    shares = daily("date,SP500", lambda i: 4800 + i, DAYS[:10])
    for other, share, severity in [(shares, "SP500", "error"), (HOUSES, "DE", "warning")]:
        findings = inputs_of(tmp_path, other, share).findings
        assert [item.severity for item in findings if item.check == "old quotes"] == [severity]


def test_publishers_headings_count_in_any_case():
    assert market_of(REFERENCE_RATES.lower()).pairs["usd"] == CurrencyPair("EUR", "USD")
    assert values(market_of(SHILLER.lower()), "dividend") == [70.1, 70.5]


@pytest.mark.parametrize("heading", ["GBP/USD", "GBPUSD", "GBPUSD Curncy"])
def test_a_heading_that_is_a_pair_gives_the_direction(heading):
    beside_rates = market_of(daily(f"date,1Y,5Y,{heading}", lambda i: "3.11,3.25,1.27"))
    alone = market_of(daily(f"date,{heading}", lambda i: 1.27 + i / 100))
    assert beside_rates.pairs == alone.pairs == {heading: CurrencyPair("GBP", "USD")}
    assert set(values(beside_rates, heading)) == {1.27}
