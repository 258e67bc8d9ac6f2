"""Holdings that the standard formula could take for something else: derivatives, kept debt, buildings.

Expected factors are those of articles 169, 176 and 184 to 188 of Delegated Regulation 2015/35, worked by hand.
"""

import numpy as np
import pandas as pd
import pytest
from small_firm import BUND, OURS, small_firm, stage

from curvecast.orsa import position_tables
from curvecast.sources import read_portfolio

TPT = (
    "12_CIC,14_Code,19_Nominal,21_Currency,24_Market value,4_Portfolio currency,32_Rate type,33_Coupon,38_Frequency,"
    "39_Maturity,46_Issuer,52_Country,53_Area,59_Step,90_Duration\n"
    "DE11,bund,900,EUR,900,EUR,FIXED,2.5,1,2035-02-15,Germany,DE,1,0,8\n"
    "US31,shares,,USD,100,EUR,,,,,UsCo,US,2,9,\n"
)


@pytest.fixture
def value(tmp_path):
    return lambda holdings: position_tables(small_firm(tmp_path, holdings))


def modules(tables, column="charge"):
    return tables["capital"].query("regime == 'smith-wilson'").set_index("module")[column]


def holding(tables, name):
    return tables["capital_by_holding"].set_index("id").loc[name]


def said(tables, words):
    findings = tables["findings"]
    return findings.loc[findings["message"].str.contains(words), "severity"].tolist()


@pytest.mark.parametrize("step", [9, 2])
def test_a_forward_in_two_legs_takes_away_the_currency_charge_and_adds_none(value, step):
    legs = (
        f"XTE2,long,100,EUR,100,EUR,,,,2026-03-31,Bank,DE,1,{step},\n"
        f"XTE2,short,-100,USD,-100,EUR,,,,2026-03-31,Bank,DE,1,{step},\n"
    )
    plain = modules(value(TPT))
    tables = value(TPT + legs)
    hedged = modules(tables)
    assert (plain["currency"], hedged["currency"]) == pytest.approx((25, 0))
    others = ["interest", "spread", "equity", "concentration"]
    assert hedged[others].tolist() == pytest.approx(plain[others].tolist())
    assert said(tables, "count in the currency charge alone") == ["warning"]


def test_a_swap_in_a_currency_without_a_curve_is_neither_a_share_nor_a_bond(value):
    tables = value(OURS + BUND + "swap,asset,swap,10,8000,2%,400,DKK,,A,Bank,\n")
    assert modules(tables)[["spread", "equity", "concentration"]].tolist() == [0, 0, 0]
    assert tables["unmodelled"]["reason"].tolist() == ["a derivative, and its currency has no curve"]


def at_par(coupon, years):
    """The modified duration, payment by payment."""
    times = np.arange(1, years + 1)
    payments = coupon + (times == years)
    return (times * payments / (1 + coupon) ** (times + 1)).sum()


@pytest.mark.parametrize(
    ("terms", "factor", "findings"),
    [
        ("10,3200,2%,3200,DKK,corporate,BBB,,", 0.125 + 0.015 * (at_par(0.02, 10) - 5), ["note"]),
        ("10,3200,2%,3200,DKK,corporate,BBB,,8.5", 0.125 + 0.015 * 3.5, []),
        ("10,3200,0%,3200,DKK,,,,", 0.235, ["note"]),
        ("perpetual,3200,4%,3200,DKK,corporate,BBB,,", 0.30 + 0.005 * 5, ["note"]),
    ],
)
def test_debt_without_a_curve_is_charged_at_the_duration_of_its_terms(value, terms, factor, findings):
    tables = value(OURS + BUND + f"kept,asset,bond,{terms}\n")
    assert modules(tables)[["spread", "equity"]].tolist() == pytest.approx([400 * factor, 0])
    assert said(tables, "gives no duration") == findings


def test_kept_debt_that_tells_nothing_of_its_term_draws_a_warning(value):
    tables = value(TPT + "DE21,undated,100,EUR,100,EUR,FIXED,3,1,,Firm,DE,1,3,\n")
    assert modules(tables)["spread"] == pytest.approx(2.5)
    assert said(tables, "no maturity to tell it from") == ["warning"]


def test_kept_debt_that_is_overdue_stays_on_the_balance_sheet(value):
    tables = value(TPT + "DE21,overdue,100,EUR,90,EUR,INFLATION_LINKED,3,1,2024-06-30,Firm,DE,1,3,\n")
    assert tables["unmodelled"][["value", "reason"]].to_numpy().tolist() == [[90, "it has matured"]]


@pytest.mark.parametrize(("duration", "today"), [("", 2.5), ("2.25", 2.25)])
def test_kept_debt_ages_in_the_plan_and_is_repaid(tmp_path, duration, today):
    kept = f"kept,asset,bond,2.5,3200,0%,3200,DKK,corporate,BBB,,{duration}\n"
    tables = stage("project", small_firm(tmp_path, OURS + BUND + kept)).tables
    spread = tables["plan_capital"].query("module == 'spread'")["charge"]
    assert spread.tolist() == pytest.approx([10 * today, 10 * today * 1.5 / 2.5, 10, 0])
    without = stage("project", small_firm(tmp_path, OURS + BUND)).tables
    assert (tables["plan"]["own_funds"] - without["plan"]["own_funds"]).tolist() == pytest.approx([400] * 4)


def test_an_inflation_linked_bond_keeps_the_class_of_its_issuer(value):
    linkers = (
        "DE11,bund linker,200,EUR,200,EUR,INFLATION_LINKED,0.1,1,2033-04-15,Germany,DE,1,0,7\n"
        "DE21,firm linker,10,EUR,10,EUR,INFLATION_LINKED,0.1,1,2029-12-30,Firm,DE,1,3,\n"
    )
    tables = value(TPT + linkers)
    assert holding(tables, "bund linker")[["class", "spread_factor"]].tolist() == ["eea-government", 0]
    assert holding(tables, "firm linker")["spread_factor"] == pytest.approx(0.025 * 4, rel=1e-3)


def test_so_it_does_in_a_list_and_when_that_is_read_again(tmp_path):
    (tmp_path / "bonds.csv").write_text(
        "ISIN,Name,Asset class,Sector,Coupon type,Coupon (%),Maturity,Nominal,Market value\n"
        "DE0001030583,Linker,Fixed income,Government,Inflation linked,0.1,2033-04-15,200,210\n"
        "DE0001102580,Bund,Fixed income,Government,Fixed,2.5,2032-02-15,200,200\n"
    )
    table, _ = read_portfolio(tmp_path / "bonds.csv")
    for read in (table, read_portfolio(table)[0]):
        linker = read.loc[0, ["kind", "class", "maturity_date"]]
        assert linker.tolist() == ["other", "eea-government", pd.Timestamp("2033-04-15")]


def test_the_class_of_a_share_says_nothing_of_the_bonds(value):
    share = "share,asset,equity,,100,,,,type-1,,,\n"
    tables = value(OURS + "bond,asset,bond,9,900,2%,900,,,,,\n" + share)
    assert modules(tables, "source")[["spread", "concentration"]].tolist() == ["missing", "missing"]
    assert modules(tables)["equity"] == pytest.approx(39)
    assert modules(value(OURS + share))["concentration"] == pytest.approx(0.73 * 98.5)


@pytest.mark.parametrize("duration", [-5, 0])
def test_an_impossible_duration_counts_as_not_given(value, duration):
    bond = "bond,asset,bond,10,100,3%,100,,corporate,A,,"
    tables = value(OURS + f"{bond}{duration}\n")
    assert holding(tables, "bond")["duration"] == pytest.approx(at_par(0.03, 10))
    assert said(tables, "duration is 0 or less") == ["warning"]


@pytest.mark.parametrize(("currency", "findings"), [("USD", ["warning"]), ("DKK", []), ("EUR", [])])
def test_a_state_is_exempt_only_in_its_own_currency(value, currency, findings):
    tables = value(OURS + f"state,asset,bond,10,100,3%,100,{currency},eea-government,BBB,,\n")
    assert said(tables, "exempt only in its own currency") == findings


@pytest.mark.parametrize(("second", "excesses", "findings"), [("b", [70, 70], ["note"]), ("a", [270], [])])
def test_a_building_goes_by_its_id(value, second, excesses, findings):
    tables = value(OURS + BUND + "".join(f"{name},asset,property,,200,,,,,,Own,\n" for name in ("a", second)))
    assert modules(tables)["concentration"] == pytest.approx(0.12 * np.linalg.norm(excesses))
    assert said(tables, "parts of one building") == findings
