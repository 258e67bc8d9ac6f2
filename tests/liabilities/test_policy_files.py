"""Model points and mortality tables as people write them, and the policies' place in a run."""

import numpy as np
import pandas as pd
import pytest
import yaml
from helpers import cli, write_config
from openpyxl import Workbook
from policy_cases import AWKWARD, valued, write_firm

from curvecast.errors import InputError
from curvecast.orsa import configure, load_inputs, position_tables, run_tables
from curvecast.report import run_report
from curvecast.schemas import MarketSettings, RunConfig
from curvecast.sources import SourceFile, load_files, read_model_points, read_mortality, with_mortality

HEADINGS = "id,product,count,age,term,account,guaranteed_rate,profit_share,fee\n"
PLAIN = HEADINGS + "a,with-profit,2,50,10,12500.5,0.015,0.9,0.004\n"


def points_in(text):
    return read_model_points(SourceFile("points.csv", text.encode()), MarketSettings())


def mortality_in(text):
    return read_mortality(SourceFile("deaths.csv", text.encode()), MarketSettings())


@pytest.mark.parametrize(
    "text",
    [
        HEADINGS + 'a,with-profit,2,50,10,"12,500.50",1.5%,90%,40bp\n',
        HEADINGS.replace(",", ";") + "a;With Profit;2;50;10;12.500,5;1,5 %;0,9;0,004\n",
        "Our book\nID,Product,Count,Age,Term,Account,Guaranteed rate (%),Profit share %,Fee (bp)\n"
        "a,with_profit,2,50,10,12500.5,1.5,90,40\n",
    ],
)
def test_spellings_of_one_model_point(text):
    points, findings = points_in(text)
    pd.testing.assert_frame_equal(points, points_in(PLAIN)[0])
    assert points.loc[0, ["account", "guaranteed_rate", "guarantee"]].tolist() == [12500.5, 0.015, 0]
    assert not findings


def test_a_workbook_with_cells_in_percent(tmp_path):
    workbook = Workbook()
    workbook.active.append(["Notes"])
    sheet = workbook.create_sheet("book")
    sheet.append(HEADINGS.strip().split(","))
    sheet.append(["a", "with-profit", 2, 50, 10, 12500.5, 0.015, 0.9, 0.004])
    sheet["G2"].number_format = "0.0%"
    workbook.save(tmp_path / "points.xlsx")
    points, findings = read_model_points(load_files(tmp_path / "points.xlsx")[0], MarketSettings())
    pd.testing.assert_frame_equal(points, points_in(PLAIN)[0])
    assert [finding.check for finding in findings] == ["not read"]


@pytest.mark.parametrize(
    ("old", "new", "message"),
    [
        ("0.015", "1.5", r"row 2, column guaranteed_rate: '1.5' is not from -10% to 20%. A bare number is a decimal"),
        ("0.9", "90", "column profit_share: '90' is not from 0% to 100%"),
        ("0.9", "0.9%", "column profit_share: '0.9%' is at most 1%"),
        ("0.004", "0.4", "column fee: '0.4' is not from"),
        ("0.004", "#REF!", "column fee: '#REF!' is not a number"),
        ("12500.5", "100%", "column account: '100%' is a rate"),
        ("12500.5", "", "column account: an empty cell is no account"),
        (",10,", ",10.5,", "column term: '10.5' is no term"),
        (",50,", ",1975,", "column age: '1975' is no age"),
        (",2,", ",-2,", "column count"),
        ("with-profit", "endowment", "'endowment' is no product. Choose from with-profit"),
        ("with-profit", "unit-linked", "guaranteed_rate: '0.015' has no meaning for the product unit-linked"),
        ("guaranteed_rate", "garanteed_rate", "Did you mean guaranteed_rate"),
        (",term,", ",years,", "it has no column term"),
        (",fee", ",count", "two columns are named count"),
        ("0.004\n", "0.004\na,unit-linked,1,1,1,1,,,\n", "row 3, column id: 'a' names an earlier row"),
        (PLAIN[len(HEADINGS) :], "", "no rows"),
    ],
)
def test_a_faulty_model_point_is_named(old, new, message):
    with pytest.raises(InputError, match=message):
        points_in(PLAIN.replace(old, new))


def test_doubtful_model_points_are_warned_of():
    _, findings = points_in("id,product,count,age,term,account,guarantee,branch\na,with-profit,1,50,10,5000,1,x\n")
    assert [finding.place.split()[-1] for finding in findings] == [
        "points.csv",
        "guaranteed_rate",
        "profit_share",
        "guarantee",
    ]
    assert {finding.severity for finding in findings} == {"warning"}


@pytest.mark.parametrize(
    "text", ["age,qx\n50,0.004\n", "Age;qx (%)\n50;0,4\n", "age,qx (‰)\n50,4\n", "age,qx\n50,0.4%\n"]
)
def test_spellings_of_a_death_rate(text):
    assert mortality_in(text)[0].loc[50, "qx"] == pytest.approx(0.004)


@pytest.mark.parametrize(
    ("text", "message"),
    [
        ("age,qx\n50,4\n", "'4' is no probability"),
        ("age,qx\n50,0.004\n52,0.005\n", "row 3, column age: '52' is not the next age"),
        ("age,qx\n50,0.004\n51,0.005\n", "it has the ages 50 to 51, and model point a needs 50 to 59"),
        ("age,qx\n51,0.004\n52,1\n", "it has the ages 51 to 52"),
        ("age,men,women\n50,1,1\n", "model point a names no table.*men, women"),
    ],
)
def test_a_faulty_mortality_table_is_named(text, message):
    with pytest.raises(InputError, match=message):
        with_mortality(points_in(PLAIN)[0], mortality_in(text)[0], "deaths.csv")


def test_each_point_dies_by_its_own_table(tmp_path):
    point = {"product": "unit-linked", "term": 1, "account": 0, "death_guarantee": 1000}
    config = write_firm(
        tmp_path, [point | {"mortality": name} for name in ("Women", "Men")], 0.0, {"mortality": "two.csv"}
    )
    (tmp_path / "two.csv").write_text("age,men,women\n49,0.004,0.002\n50,0.005,0.003\n")
    assert valued(config).best_estimate.tolist() == pytest.approx([3, 5])


def edited(config, **settings):
    config.write_text(yaml.safe_dump(yaml.safe_load(config.read_text()) | settings))
    return config


def test_the_policies_join_the_best_estimate_and_say_what_they_assume(tmp_path):
    config = write_firm(tmp_path, AWKWARD)
    outcome = cli("value", config, "--table", "policies")
    for assumed in ("nobody dies", "no policy lapses", "20 years certain", "follows no price series"):
        assert assumed in outcome.err
    sheet = valued(config, "balance_sheet").set_index("item")
    assert sheet.value["liabilities"] == pytest.approx(outcome.table.best_estimate.sum())


def test_model_points_of_another_date(tmp_path):
    config = write_firm(tmp_path, AWKWARD)
    assert "They are not aged" in cli("value", edited(config, portfolio_date="2026-06-30")).err
    (tmp_path / "assets.csv").rename(tmp_path / "assets-2025-12-31.csv")
    assert "They are not aged" in cli("value", edited(config, portfolio="assets-{as_of}.csv", portfolio_date=None)).err
    (tmp_path / "points.csv").rename(tmp_path / "2025-12-31.csv")
    outcome = cli("value", edited(config, policies="{as_of}.csv"), "--table", "policies")
    assert len(outcome.table) == 7
    assert "They are not aged" not in outcome.err


@pytest.mark.parametrize(
    ("policies", "message"),
    [
        (None, "needs model points"),
        ("none.csv", "there is no such file"),
        ({"model_points": "points.csv", "lapses": 4}, "policies.lapses.0: '4' is not a rate with its unit"),
        ({"model_points": "points.csv", "follows": "DAX"}, "policies.follows: no file holds prices named 'DAX'"),
        ({"model_points": "points.csv", "fund": {"share": 0.1}}, "Did you mean 'shares'"),
    ],
)
def test_faulty_settings_are_named(tmp_path, policies, message):
    outcome = cli("value", edited(write_firm(tmp_path, AWKWARD), policies=policies), "--table", "policies")
    assert outcome.status == 2
    assert message in outcome.err


def test_a_run_moves_the_accounts_with_their_series_and_recomputes_from_its_files(tmp_path):
    """The firm holds cash against unit-linked accounts, so it loses when the index rises."""
    config = write_config(tmp_path, "portfolio: cash.csv\npolicies: {model_points: points.csv, follows: DAX}\n")
    settings = yaml.safe_load(config.read_text())
    prices = 5000 * np.exp(0.05 * np.random.default_rng(1).standard_normal(90).cumsum())
    pd.Series(prices, pd.date_range("2001-01-01", periods=90, freq="ME", name="date"), name="DAX").to_csv(
        tmp_path / "dax.csv"
    )
    market = settings["market"] | {"inputs": ["rates.csv", "dax.csv"], "series": {"DAX": {"quote": "price"}}}
    edited(config, market=market, models="historical", backtest={"paths": 100, "own_funds": "off"})
    (tmp_path / "cash.csv").write_text("id,side,kind,maturity_years,amount\ncash,asset,cash,0,2000\n")
    (tmp_path / "points.csv").write_text("id,product,count,age,term,account\nfunds,unit-linked,10,50,10,100\n")

    inputs = load_inputs(configure(config))
    tables = run_tables(inputs)
    assert tables["policies"].best_estimate.tolist() == pytest.approx([1000])
    worst = tables["risk"].query("model == 'random-walk'").value_at_risk.max()
    assert worst == pytest.approx(1000 * np.expm1(2.576 * 0.05 * np.sqrt(12)), rel=0.3)  # lognormal, on 200 paths
    assert "points.csv" in set(tables["inputs"].query("role == 'model_points'").iloc[0])
    assert "Leakage test" in run_report(tables, {})

    (tmp_path / "points.csv").unlink()
    stored = RunConfig.model_validate(inputs.config.model_dump(mode="json"))
    pd.testing.assert_frame_equal(
        position_tables(load_inputs(stored, inputs.files))["policies"], tables["policies"], check_like=True
    )
