"""Vendors' codes give tenor, conventions and index, and no two indices share a curve."""

import pytest
from helpers import market_of
from rate_cases import case, curves, files_market, messages

from curvecast.curves import build_curves
from curvecast.errors import InputError
from curvecast.schemas import CurveSettings


def one_day(heading):
    rates = [f"{2.11 + i / 10:.2f}" for i in range(heading.count(",") + 1)]
    return f"date,{heading}\n2025-12-31,{','.join(rates)}\n"


def test_all_seven_ois_codes_are_one_curve():
    market = case("r1-ois-codes.csv", currency="EUR")
    assert curves(market) == {"eur-ois": [0.25, 0.5, 0.75, 1, 2, 10, 30]}
    built = build_curves(market, CurveSettings())
    assert built.quotes["eur-ois"].implied(built.curves["eur-ois"])[-1] == pytest.approx(0.0305)


def test_bloombergs_swaps_are_a_curve():
    assert curves(case("r1-bloomberg.csv", currency="EUR")) == {"eur-swap": [2, 5, 10, 20]}


@pytest.mark.parametrize(
    ("code", "curve", "months", "quote", "compounding", "day_count"),
    [
        ("USD30YOIS=ICAP", "usd-ois", 360, "swap", "annual", "act/360"),
        ("GBP18MOIS=", "gbp-ois", 18, "swap", "annual", "years"),
        ("EUREST10Y=", "eur-estr", 120, "swap", "annual", "act/360"),
        ("USDSROIS2Y=LCH", "usd-sofr", 24, "swap", "annual", "act/360"),
        ("EURAB6E10Y=", "eur-swap", 120, "swap", "annual", "years"),
        ("EURAB3E5Y=", "eur-swap-3m", 60, "swap", "annual", "years"),
        ("USDSB3L10Y=", "usd-swap", 120, "swap", "semiannual", "years"),
        ("USDAM3L10Y=", "usd-swap", 120, "swap", "annual", "act/360"),
        ("JPYSB6D10Y=", "jpy-swap-6d", 120, "swap", "semiannual", "years"),
        ("EURIBOR6MD=", "eur-swap", 6, "deposit", "simple", "act/360"),
        ("EUSA1F Curncy", "eur-swap", 18, "swap", "annual", "years"),
        ("EUSW5V3 BGN Curncy", "eur-swap-3m", 60, "swap", "annual", "years"),
        ("EESWEC Curncy", "eur-estr", 3, "swap", "annual", "act/360"),
        ("USOSFR10 CMPN Curncy", "usd-sofr", 120, "swap", "annual", "act/360"),
        ("BPSW10", "gbp-swap", 120, "swap", "semiannual", "years"),
        ("BPSWS10", "gbp-ois", 120, "swap", "annual", "years"),
        ("EUR003M Index", "eur-swap", 3, "deposit", "simple", "act/360"),
        ("EUR3X9F=", "eur-swap", 9, "fra", "simple", "act/360"),
        ("EUR1X4F=", "eur-swap-3m", 4, "fra", "simple", "act/360"),
        ("EUFR0F1 Curncy", "eur-swap", 12, "fra", "simple", "act/360"),
    ],
)
def test_a_code_says_what_the_rate_is(code, curve, months, quote, compounding, day_count):
    row = market_of(one_day(code)).published.iloc[0]
    assert row[["curve", "quote", "compounding", "day_count"]].tolist() == [curve, quote, compounding, day_count]
    assert row["tenor"] == pytest.approx(months / 12)
    assert row["value"] == 0.0211


def test_fras_project_their_index_against_the_overnight_curve():
    market = market_of(one_day("EUREST1Y=,EUREST5Y=,EUR6MD=,EUR3X9F=,EURAB6E2Y=,EURAB6E5Y="))
    built = build_curves(market, CurveSettings(projections={"eur-swap": {"index": "6M"}}))
    start, end = built.curves["eur-swap"].discount([0.25, 0.75])
    assert built.discount == "eur-estr"
    assert (start / end - 1) / (0.5 * 365 / 360) == pytest.approx(0.0241, abs=1e-9)


def test_fras_without_an_overnight_curve_are_left_out_with_a_warning():
    market = market_of(one_day("EUR6MD=,EUR3X9F=,EURAB6E2Y="))
    assert curves(market) == {"eur-swap": [0.5, 2]}
    assert "EUR3X9F=: FRAs are used on a projection curve only" in messages(market, "warning")


def test_a_firms_own_description_of_a_code_keeps_its_curve():
    series = {"EUSA10": {"tenor": "10Y", "quote": "swap"}, "MINE": {"tenor": "5Y", "quote": "swap"}}
    assert curves(market_of(one_day("MINE,EUSA10"), series=series)) == {"market": [5, 10]}


def test_a_vendors_deposit_begins_an_unnamed_curve():
    assert curves(market_of(one_day("EUR003M Index,2Y,5Y"))) == {"market": [0.25, 2, 5]}


@pytest.mark.parametrize("heading", ["3MOIS,1YOIS,10YOIS", "X3MOIS,X1YOIS,X10YOIS", "3mois,1an,10ans"])
def test_an_instrument_may_be_joined_to_its_tenor(heading):
    assert curves(market_of(one_day(heading))) == {"market": [0.25, 1, 10]}


def test_unknown_codes_point_to_the_setting():
    with pytest.raises(InputError, match=r"under market\.series, as in `ZZSW2 Curncy: "):
        build_curves(market_of(one_day("ZZSW2 Curncy,ZZSW5 Curncy")), CurveSettings())


def test_libor_and_sonia_sheets_are_two_curves():
    market = case("r2-two-indices.xlsx", quotes="par")
    assert curves(market) == {"libor": [2, 10], "sonia": [2, 10]}
    assert "kept apart by their index: libor, sonia" in messages(market, "warning")


@pytest.mark.parametrize(
    ("names", "titles", "expected"),
    [
        (("gbp_libor.csv", "gbp_sonia.csv"), ("", ""), ["libor", "sonia"]),
        (("a.csv", "b.csv"), ("EONIA swaps\n", "€STR swaps\n"), ["eonia", "estr"]),
        (("euribor 3m.csv", "euribor 6m.csv"), ("", ""), ["euribor-3m", "euribor-6m"]),
        (("swaps_eur.csv", "swaps_usd.csv"), ("", ""), ["EUR", "USD"]),
    ],
)
def test_files_of_different_indices_stay_apart_where_their_dates_overlap(names, titles, expected):
    tables = [one_day("2Y,10Y"), one_day("2Y,10Y").replace("2.", "3.")]
    market = files_market({name: title + table for name, title, table in zip(names, titles, tables, strict=True)})
    assert curves(market) == {name: [2, 10] for name in expected}
    assert not messages(market, "error")


def test_one_index_in_several_files_and_an_overnight_fixing_are_one_curve():
    files = {"eonia.csv": one_day("ON"), "euribor.csv": one_day("3M,6M"), "swaps.csv": one_day("2Y,10Y")}
    assert list(curves(files_market(files))) == ["market"]


def test_joining_differently_named_rates_draws_a_warning():
    later = one_day("OAT yield 10Y").replace("2025", "2026")
    market = files_market({"a.csv": one_day("Bund yield 10Y"), "b.csv": later})
    assert "'OAT yield 10Y' is joined to 'Bund yield 10Y' of a.csv" in messages(market, "warning")


def test_a_note_above_one_bond_names_no_curve():
    assert curves(case("r2-note-row.csv", quotes="par"))["government-bond"] == [1, 2, 5, 10]
