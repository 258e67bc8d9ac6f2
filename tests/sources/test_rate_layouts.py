"""Two-way quotes, lists of bonds, Svensson's parameters, EIOPA's other forms, era dates and a file a day."""

from datetime import date

import numpy as np
import pytest
from helpers import market_of
from rate_cases import FILES, case, curves, files_market, last_rates, messages

from curvecast.curves import build_curves, build_history
from curvecast.errors import InputError
from curvecast.orsa import configure, load_inputs, load_market, single_curve
from curvecast.schemas import CurveSettings, RunConfig
from curvecast.sources import SourceFile

MIDS = {2: 0.0221, 10: 0.0292}
DAY = "2025-12-31"
TWO_WAY = {
    "headings": f"date,2Y Bid,2Y Ask,10Y Bid,10Y Ask\n{DAY},2.20,2.22,2.90,2.94\n",
    "sides below": f"date,2Y,,10Y,\n,Bid,Ask,Bid,Ask\n{DAY},2.20,2.22,2.90,2.94\n",
    "sides above": f",Bid,,Offer,\ndate,2Y,10Y,2Y,10Y\n{DAY},2.20,2.90,2.22,2.94\n",
    "bloomberg": f",EUSA2 Curncy,,EUSA10 Curncy,\nDates,PX_BID,PX_ASK,PX_BID,PX_ASK\n{DAY},2.20,2.22,2.90,2.94\n",
    "long": f"date,tenor,bid,ask\n{DAY},2Y,2.20,2.22\n{DAY},10Y,2.90,2.94\n",
    "codes": f"date,ticker,PX_BID,PX_ASK\n{DAY},EUSA2,2.20,2.22\n{DAY},EUSA10,2.90,2.94\n",
    "undated": "Laufzeit;Geld;Brief\n2J;2,20;2,22\n10J;2,90;2,94\n",
    "a row a side": "tenor,type,rate\n2Y,bid,2.20\n2Y,ask,2.22\n10Y,bid,2.90\n10Y,ask,2.94\n",
    "mid given": "tenor,bid,ask,mid\n2Y,2.10,2.22,2.21\n10Y,2.80,2.94,2.92\n",
    "mid given across": f"date,2Y bid,2Y ask,2Y mid,10Y bid,10Y ask,10Y mid\n{DAY},2.10,2.22,2.21,2.80,2.94,2.92\n",
}
EIOPA_AS_TEXT = """;Main menu;Euro;Liechtenstein;Switzerland
;;EUR_30_06_2015_SWP_LLP_20;CHF_30_06_2015_SWP_LLP_25;CHF_30_06_2015_SWP_LLP_25
;Coupon_freq;1;1;1
;LLP;20;25;25
;UFR;4,2;3,2;3,2
;alpha;0,125;0,13;0,13
;CRA;10;10;10
;VA;;;
;1;0,211%;-0,75%;-0,85%
;2;0,219%;-0,70%;-0,80%
"""


def svensson_zero(tenor, beta0, beta1, beta2, beta3, tau1, tau2):
    """Equation 22 of Gurkaynak, Sack and Wright (2006), as a decimal."""
    slope = (1 - np.exp(-tenor / tau1)) / (tenor / tau1)
    second_hump = (1 - np.exp(-tenor / tau2)) / (tenor / tau2) - np.exp(-tenor / tau2)
    return (beta0 + beta1 * slope + beta2 * (slope - np.exp(-tenor / tau1)) + beta3 * second_hump) / 100


def test_sheets_of_bids_and_asks_give_the_mid():
    market = case("r4-bid-ask.xlsx", quotes="par")
    assert last_rates(market) == {2: 0.02241, 5: 0.02541, 10: 0.02941}
    assert "the mid of bid and ask is read" in messages(market, "note")
    assert not messages(market, "error")


@pytest.mark.parametrize("text", TWO_WAY.values(), ids=TWO_WAY)
def test_any_layout_of_two_way_quotes_gives_the_mid(text):
    market = market_of(text, quotes="par")
    assert last_rates(market) == MIDS
    assert len(market.quotes) == 2
    assert {finding.severity for finding in market.findings} == {"note"}


def test_a_date_with_one_side_has_no_mid():
    files = {"bid.csv": f"date,2Y\n2025-12-30,2.10\n{DAY},2.20\n", "ask.csv": f"date,2Y\n{DAY},2.22\n"}
    market = files_market(files, quotes="par")
    assert market.quotes["value"].tolist() == [0.0221]
    assert "only a bid or only an ask" in messages(market, "warning")


def test_sides_in_different_units_are_refused():
    with pytest.raises(InputError, match=r"the ask of 0\.0222 is far from the bid of 2\.2"):
        market_of("tenor,bid,ask\n2Y,2.20,0.0222\n")


def test_a_least_squares_fit_takes_both_bonds_of_one_maturity():
    """With its decay given, Nelson-Siegel is a linear regression on all eight rows."""
    market = {"inputs": [str(FILES / "r4-bond-yields.csv")], "quotes": "zero"}
    fitted = single_curve(RunConfig(market=market, curve={"method": "nelson-siegel", "decays": [0.3]}), None, None)
    tenors, yields = np.loadtxt(FILES / "r4-bond-yields.csv", delimiter=",", skiprows=1).T
    slope = (1 - np.exp(-0.3 * tenors)) / (0.3 * tenors)
    design = np.column_stack([np.ones(8), slope, slope - np.exp(-0.3 * tenors)])
    expected = design @ np.linalg.lstsq(design, yields / 100)[0]
    assert fitted.curve.zero(tenors) == pytest.approx(expected, abs=1e-8)


def test_an_exact_fit_refuses_them_and_names_the_methods():
    with pytest.raises(InputError, match=r"for two bonds of one maturity, set curve\.method to nelson-siegel"):
        load_market(RunConfig(market={"inputs": [str(FILES / "r4-bond-yields.csv")], "quotes": "zero"}))


def test_named_bonds_of_one_maturity_are_both_kept_but_overlapping_files_still_disagree():
    config = RunConfig(market={"inputs": ["bonds.csv"], "quotes": "zero"}, curve={"method": "svensson"})
    bonds = SourceFile("bonds.csv", b"name,tenor,yield\nA,2,2.10\nB,4.1,2.38\nC,4.1,2.42\n")
    assert load_market(config, [bonds]).quotes["value"].tolist() == [0.021, 0.0238, 0.0242]
    with pytest.raises(InputError, match="disagrees with"):
        load_market(config, [bonds, SourceFile("more.csv", b"name,tenor,yield\nA,2,2.50\n")])


def test_svenssons_parameters_are_a_continuous_curve_in_percent():
    curve = build_curves(case("r4-svensson.csv"), CurveSettings()).curves["market"]
    tenors = np.array([1.0, 5.0, 30.0])
    assert curve.zero(tenors) == pytest.approx(svensson_zero(tenors, 4.5, -1.0, -1.2, 1.5, 2.0, 12.8), abs=1e-14)


def test_the_federal_reserves_early_dates_have_no_second_hump():
    text = "Date,BETA0,BETA1,BETA2,BETA3,SVEN1F01,TAU1,TAU2\n1971-06-14,6.1,-1.2,-1.9,0,5.8,0.4,-999.99\n"
    market = market_of(text)
    curve = build_curves(market, CurveSettings()).curves["treasury-fitted"]
    assert market.currency == "USD"
    assert curve.zero(5.0) == pytest.approx(svensson_zero(5.0, 6.1, -1.2, -1.9, 0, 0.4, 1), abs=1e-14)


def test_published_zero_rates_win_over_their_parameters():
    text = (
        "Series,Compounding Convention,Mnemonic(s)\nZero-coupon yield,Continuously Compounded,SVENYXX\n"
        "Parameters,N/A,BETA0 to TAU2\n\nDate,BETA0,BETA1,BETA2,BETA3,SVENF01,SVENPY01,SVENY01,SVENY02,TAU1,TAU2\n"
        "1971-06-14,6.1,-1.2,-1.9,0,5.8,5.3,5.1,5.5,0.4,-999.99\n"
    )
    market = market_of(text)
    assert curves(market) == {"treasury-fitted": [1, 2]}
    assert not market.findings


def test_eiopas_codes_began_with_the_currency_until_october_2015():
    assert last_rates(case("r3-eiopa-2015.xlsx", currency="SEK"))[1] == 0.0012


def test_eiopas_zip_gives_the_term_structures_and_a_note_on_the_rest():
    market = case("r3-eiopa-month.zip", currency="EUR")
    assert last_rates(market)[1] == 0.001
    assert "not EIOPA_RFR_20150630_VA_portfolios.xlsx" in messages(market, "note")


def test_a_bare_copy_of_eiopas_rates_is_a_market_curve():
    market = case("r3-eiopa-as-csv.csv", currency="EUR", quotes="zero")
    assert last_rates(market) == {1: 0.0211, 2: 0.0219, 3: 0.023}
    assert set(market.quotes["compounding"]) == {"annual"}
    assert not market.eiopa
    assert last_rates(case("r3-eiopa-as-csv.csv", currency="SEK"))[1] == 0.0195


def test_eiopas_sheet_saved_as_text_is_the_published_curve():
    market = market_of(EIOPA_AS_TEXT, currency="CHF")
    assert curves(market) == {"eiopa": [1, 2]}
    assert last_rates(market)[1] == -0.0085
    assert market.eiopa == {"coupon_freq": 1, "llp": 25, "ufr": 3.2, "alpha": 0.13, "cra": 10}


def test_a_column_for_each_currency_is_a_curve_for_each():
    market = market_of("tenor,EUR,USD\n1Y,2.11,3.61\n5Y,2.45,3.72\n", quotes="zero")
    assert curves(market) == {"EUR": [1, 5], "USD": [1, 5]}
    assert market.quotes.loc[market.quotes["curve"] == "USD", "value"].tolist() == [0.0361, 0.0372]


def test_japans_ministry_of_finance_dates_by_era():
    quotes = case("r5-era-dates.csv").quotes
    assert sorted(set(quotes["date"].dt.date)) == [date(2025, 12, 26), date(2025, 12, 29)]
    assert quotes["value"].tolist()[-3:] == [0.0092, 0.0152, 0.0205]


@pytest.mark.parametrize(
    ("written", "day"),
    [
        ("S49.9.24", date(1974, 9, 24)),
        ("H31.4.26", date(2019, 4, 26)),
        ("令和元年5月7日", date(2019, 5, 7)),
        ("平成2年1月4日", date(1990, 1, 4)),
    ],
)
def test_each_era_counts_from_its_own_first_year(written, day):
    assert market_of(f"date,1Y\n{written},1.25\n").quotes["date"].iloc[0].date() == day


@pytest.mark.parametrize("form", ["%Y-%m-%d", "%Y%m%d", "%d.%m.%Y", "%m-%d-%Y", "%d%m%Y", "%d%b%Y", "%Y%m%d_1730"])
def test_a_file_a_day_is_a_history(form):
    days = [date(2025, 12, day) for day in (11, 12, 15, 16)]
    files = {f"swaps_{day:{form}}.csv": f"tenor,rate\n1Y,2.{day.day}\n5Y,3.{day.day}\n" for day in days}
    market = files_market(files, "2025-12-15", quotes="zero")
    history = build_history(market)[0].to_frame()
    assert list(history.index.date) == days[:3]
    assert history["5Y"].tolist() == [0.0311, 0.0312, 0.0315]
    assert len(market.findings) == 3  # the dates, the unit and the compounding: each once


def test_a_lone_curve_stays_undated_whatever_its_name():
    market = market_of("tenor,rate\n1Y,2.11\n5Y,3.11\n", "swaps_2025-12-31.csv", "2026-06-30")
    assert market.quotes["date"].isna().all()


def test_names_that_could_be_day_or_month_first_are_refused():
    files = {f"swaps_{name}.csv": "tenor,rate\n1Y,2.11\n" for name in ("01-02-2025", "01-03-2025")}
    with pytest.raises(InputError, match="could be day first or month first"):
        files_market(files)


def test_a_workbook_gets_no_advice_on_commas():
    with pytest.raises(InputError, match="a second table beside the first") as refusal:
        case("r5-quote-sheet.xlsx")
    assert "commas" not in str(refusal.value)


def test_a_table_that_is_not_found_names_the_cell_in_the_way():
    with pytest.raises(InputError, match="row 3 begins with 'second', which is neither a date nor a tenor"):
        market_of("when,1Y,5Y\nfirst,2.10,3.10\nsecond,2.11,3.11\n")


def test_a_configuration_in_a_legacy_encoding_gets_the_warning_of_data_files():
    findings = load_inputs(configure(FILES / "c1-legacy-name.yaml")).findings
    assert [(item.severity, item.place) for item in findings if item.check == "encoding"] == [
        ("warning", "c1-legacy-name.yaml")
    ]


def test_a_tenor_with_one_side_stays_on_the_curve_with_a_warning():
    market = market_of(f"date,2Y Bid,2Y Ask,10Y Bid\n{DAY},2.20,2.22,2.90\n", quotes="par")
    assert last_rates(market) == {2: 0.0221, 10: 0.029}
    assert "it has only its bid" in messages(market, "warning")


def test_a_column_of_remarks_may_stand_beside_the_sides():
    text = f"date,2Y,,10Y,,comment\n,Bid,Ask,Bid,Ask,text\n{DAY},2.20,2.22,2.90,2.94,checked\n"
    assert last_rates(market_of(text, quotes="par")) == MIDS


def test_a_row_of_dashes_is_not_the_row_of_headings():
    headings, *rows = (FILES / "r4-svensson.csv").read_text().splitlines()
    market = market_of("\n".join([headings, ",-,-,-,-,-,-", *rows, ""]))
    assert set(market.quotes["parameter"]) == {"beta0", "beta1", "beta2", "beta3", "tau1", "tau2"}


def test_eiopas_table_may_be_moved_and_its_years_written_with_a_point():
    moved = "\n".join(f";;{line}" for line in EIOPA_AS_TEXT.replace(";1;0,211", ";1,0;0,211").splitlines())
    assert last_rates(market_of(moved + "\n", currency="EUR")) == {1: 0.00211, 2: 0.00219}


def test_an_error_in_place_of_a_tenor_is_no_remark():
    with pytest.raises(InputError, match="row 2: '#N/A' is not a tenor"):
        market_of("tenor,yield\n#N/A,2.05\n1.2,2.10\n2.6,2.24\n")
