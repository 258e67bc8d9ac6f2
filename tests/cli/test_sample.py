"""The sample and the template are believable insurers, and the sample's settings stay with the sample."""

import re

import numpy as np
import pytest
from board_cases import board_text
from helpers import cli, write_rates

from curvecast import orsa
from curvecast.market import Scenario
from curvecast.sample import example_portfolio, sample_files
from curvecast.schemas import PolicySettings, RunConfig, validate_settings

MODULES = {"interest", "spread", "equity", "property", "currency", "concentration", "life", "default", "operational"}


def position(file=None, **settings):
    return orsa.position_tables(orsa.load_inputs(orsa.configure(file, settings)))


@pytest.fixture(scope="module")
def inputs():
    return orsa.load_inputs(orsa.configure())


def test_the_sample_has_every_module_and_a_believable_ratio_under_both_regimes(inputs):
    tables = orsa.position_tables(inputs)
    assert tables["solvency"]["solvency_ratio"].between(1.5, 2.5).tolist() == [True, True]
    assert (tables["solvency"]["risk_margin"] > 0).all()
    assert set(tables["capital"].query("charge > 0")["module"]) >= MODULES | {"mcr"}
    assert "missing" not in set(tables["capital"]["source"])


def test_the_sample_runs_to_a_report_whose_first_pages_a_board_can_read():
    few = {"models": ["historical"], "horizons": ["12m"], "paths": 200, "backtest.paths": 100, "solvency.paths": 100}
    few |= {"stress.methods": ["basel"], "risk_neutral.paths": 100, "policies.nested_scenarios": "off"}
    tables = orsa.run_tables(orsa.load_inputs(orsa.configure(None, few)))

    text = board_text(tables)
    today = tables["solvency"].iloc[0]
    assert f"The solvency ratio is {today['own_funds'] / today['requirement']:.0%}." in text
    assert f"on a capital requirement (SCR) of {today['requirement'] / 1e6:.1f}" in text
    absorbed = -tables["capital"].query("module == 'absorption'")["charge"].iloc[0]
    assert f"absorb {absorbed / 1e6:.1f}: 18.0 comes off" in text  # the sample's limit on deferred tax
    assert "the spread factors of covered bonds are not established" in text
    assert "intercepts" not in text
    assert "not every curve and price" not in text


def test_its_policies_are_a_material_book_whose_guarantees_and_lapses_bite(inputs):
    tables = orsa.position_tables(inputs)
    liabilities = tables["balance_sheet"].set_index("item")["value"]["liabilities"]
    assert 0.4 < tables["policies"]["best_estimate"].sum() / liabilities < 0.6
    assert tables["capital"].query("module == 'by_provisions'")["charge"].between(-2e7, -2e6).all()

    parallel = Scenario.of_all_curves(np.ones(1), np.array([[-0.03], [0], [0.03]]))
    down, today, up = orsa.value_inputs(inputs).sheet.after(parallel).own_funds
    assert max(down, up) < 0.85 * today
    staying = orsa.value_inputs(orsa.load_inputs(orsa.configure(None, {"policies.dynamic_lapses": False})))
    assert staying.sheet.after(parallel).own_funds[2] > up + 0.02 * today


def test_model_points_of_ones_own_gain_none_of_its_assumptions(tmp_path):
    (tmp_path / "mine.csv").write_text("id,product,count,age,term,account\nmine,with-profit,1,50,10,100\n")
    for key in ("policies", "policies.model_points"):
        config = orsa.configure(None, {key: str(tmp_path / "mine.csv")})
        assert config.policies == PolicySettings(model_points=str(tmp_path / "mine.csv"))
        assert "mortality" not in orsa.gather_files(config)


def test_its_history_has_every_kind_of_risk_with_believable_yearly_moves(inputs):
    history, _ = inputs.history
    assert history.unit == "d"
    levels = dict(zip(history.names, history.values.T, strict=True))
    for name, (lowest, highest) in {"SHARES": (0.12, 0.25), "PROPERTY": (0.03, 0.1), "USD/EUR": (0.06, 0.13)}.items():
        assert lowest < np.log(levels[name][260:] / levels[name][:-260]).std() < highest, name
    assert np.corrcoef(np.diff(np.log(levels["SHARES"])), np.diff(levels["CREDIT"]))[0, 1] < -0.3


def test_on_an_earlier_date_its_bonds_keep_their_spreads():
    spreads = position(as_of="2008-12-31")["positions"].set_index("id")["spread"]
    assert spreads["Norvania 30y"] == pytest.approx(0, abs=2e-4)
    assert spreads["Belmark 15y"] == pytest.approx(0.004, abs=2e-4)


@pytest.mark.parametrize(
    "given",
    [
        {"portfolio": "mine.csv"},
        {"market": {"inputs": ["mine.csv"]}},
        {"market": {"downloads": [{"provider": "fred", "series": ["DGS10"]}]}},
        {"market": {"currency": "USD"}},
    ],
)
def test_a_configuration_with_files_of_its_own_gains_none_of_its_settings(given):
    assert orsa.configure(None, given) == validate_settings(RunConfig, given, "")


def test_a_portfolio_without_rates_gets_the_euro_curve_alone(tmp_path):
    (tmp_path / "mine.csv").write_bytes(example_portfolio().content)
    assert (
        orsa.gather_files(orsa.configure(None, {"portfolio": str(tmp_path / "mine.csv")}))["market"] == sample_files()
    )


@pytest.mark.parametrize("currency", ["EUR", "USD"])
def test_rates_without_a_portfolio_get_the_plain_example(tmp_path, currency):
    write_rates(tmp_path / "rates.csv", 90, "ME")
    market = {"inputs": [str(tmp_path / "rates.csv")], "quotes": "zero", "currency": currency}
    solvency = position(market=market)["solvency"]
    assert solvency["requirement"].tolist() == pytest.approx(solvency["charge"].tolist())


@pytest.mark.parametrize(
    "given",
    [
        {"solvency.other_risks": 5e7},
        {"solvency.business": "constant"},
        {"solvency.reinvestment": 10},
        {"solvency.years": 1},
        {"solvency.years": 5},
        {"regulation.equity_index_ratio": 1.2},
        {"solvency.plan.dividends.share_of_gain": 0.5},
    ],
)
def test_a_setting_that_is_given_wins_over_the_samples(given):
    found = orsa.configure(None, given)
    assert found.solvency.risk_margin_base > 0
    ((key, value),) = given.items()
    for name in key.split("."):
        found = getattr(found, name)
    assert found in (value, (value,))


def test_the_template_has_a_believable_ratio_as_written(tmp_path):
    assert cli("init", tmp_path).status == 0
    tables = position(tmp_path / "curvecast.yaml")
    assert tables["solvency"]["solvency_ratio"].between(1.5, 2.5).tolist() == [True, True]
    assert "missing" not in set(tables["capital"]["source"])


def test_the_templates_invented_policies_and_deaths_are_named_until_they_are_replaced(tmp_path):
    def invented():
        findings = position(tmp_path / "curvecast.yaml")["findings"]
        return findings.loc[findings["message"].str.contains("curvecast init"), "place"].tolist()

    cli("init", tmp_path)
    assert len(position(tmp_path / "curvecast.yaml")["policies"]) == 3
    assert invented() == ["policies.csv"]
    (tmp_path / "policies.csv").write_text("id,product,count,age,term,account\nmine,with-profit,1,50,1,100\n")
    assert invented() == ["mortality.csv"]
    (tmp_path / "mortality.csv").write_text("age,qx\n50,0.003\n51,0.004\n")
    assert invented() == []


def test_the_templates_plan_is_valid_once_its_marks_are_removed(tmp_path):
    cli("init", tmp_path)
    file = tmp_path / "curvecast.yaml"
    file.write_text(re.sub(r"(?m)^  # (?=plan:|  (?!EUSA10))", "  ", file.read_text().replace("  #   flattening", "#")))
    assert len(orsa.configure(file).solvency.plan.mix) == 2
