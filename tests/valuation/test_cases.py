"""The invented cases in `cases/figures`. Their right answers were computed independently of this code."""

from dataclasses import replace
from functools import cached_property
from pathlib import Path

import numpy as np
import pytest
from sheets import flat_sheet

from curvecast import orsa
from curvecast.report import run_report
from curvecast.valuation import RiskMargin

CASES = Path(__file__).parents[1] / "cases/figures"
FIXED_ALPHA = {"regulation.alpha": 0.05, "regulation.regime": "smith-wilson"}
FALL = "parallel down 200 bp"


class Case:
    """A case's configuration, with other files of its folder if asked, and each stage's tables."""

    def __init__(self, folder, config="run.yaml", rates=(), settings=None, **files):
        overrides = {key: str(CASES / folder / name) for key, name in files.items()}
        if rates:
            overrides["market.inputs"] = [str(CASES / folder / name) for name in rates]
        self.inputs = orsa.load_inputs(orsa.configure(CASES / folder / config, overrides | (settings or {})))
        self.history = self.inputs.history[0]
        self.valuation = orsa.value_inputs(self.inputs)
        self.own_funds = float(self.valuation.sheet.values().own_funds)

    @cached_property
    def stresses(self):
        return orsa.stress_results(self.inputs, self.history, self.valuation)

    @cached_property
    def solvency(self):
        return orsa.solvency_results(self.inputs, self.history, self.valuation)

    @cached_property
    def risk(self):
        horizons = orsa.model_history(self.inputs)[1]
        model = self.inputs.models[0]
        return orsa.simulate_risk(self.history, self.valuation.sheet, model, horizons, self.inputs.config)

    def loss(self, scenario):
        return self.stresses.tables["stresses"].set_index("scenario").loc[scenario, "loss"]

    def steps(self):
        """Each cause's part of the monthly change in own funds, in millions to one decimal, where it has any."""
        table = orsa.movement_results(self.inputs, self.valuation).tables["movement"]
        causes = (table.set_index("step")["own_funds"].iloc[1:-1] / 1e6).round(1)
        assert list(causes.index) == ["rules", "time", "curve", "other markets", "portfolio", "model"]
        return causes[causes != 0].to_dict()

    def report(self):
        return run_report(orsa.run_tables(self.inputs), {})


@pytest.mark.parametrize(
    ("folder", "scenario", "loss"), [("frozen-alpha", FALL, 16_750_256), ("silent-clamp", "steep", -73_526_742)]
)
def test_a_stress_is_the_valuation_after_it(folder, scenario, loss):
    case = Case(folder)
    assert case.loss(scenario) == pytest.approx(loss, abs=1)
    assert case.own_funds - Case(folder, rates=["after.csv"]).own_funds == pytest.approx(loss, abs=1)


def test_what_a_fixed_alpha_cannot_extrapolate_is_counted_and_named():
    case = Case("silent-clamp", settings=FIXED_ALPHA)
    assert np.isnan(case.loss("steep"))
    assert [found.place for found in case.stresses.findings if found.check == "extrapolation"] == ["own stress steep"]

    # Discount factors turn negative once the last forward is more than alpha above the UFR.
    case = Case(
        "silent-clamp", rates=["after.csv"], settings=FIXED_ALPHA | {"regulation.alpha": 0.09, "solvency.years": 1}
    )
    for results, table, total in ((case.risk, "risk", "2,000 scenarios"), (case.solvency, "projection", "100 paths")):
        unvalued = results.tables[table]["not_valued"].iloc[0]
        assert unvalued > 0
        assert any(f"in {unvalued:,} of {total}" in finding.message for finding in results.findings)


def test_a_workbook_that_is_our_own_curve_changes_no_stress():
    with_it = Case("workbook-inflates-stress")
    without = Case("workbook-inflates-stress", rates=["rates.csv"])
    assert with_it.own_funds == without.own_funds
    assert with_it.stresses.tables["stresses"].equals(without.stresses.tables["stresses"])


def test_the_2027_rules_apply_to_the_swaps_behind_a_workbook():
    old, new = Case("workbook-2027-basis").solvency.tables["solvency"]["own_funds"]
    assert new - old == pytest.approx(0.5e6, abs=0.05e6)


def test_the_effect_of_the_2027_rules_includes_the_risk_margin():
    assert "The 2027 rules change own funds by +27.9 " in Case("2027-sentence-omits-risk-margin").report()


@pytest.mark.parametrize(
    "method", ["linear", "cubic", "monotone-convex", "hull-white", "cir", "nelson-siegel", "svensson"]
)
def test_a_stress_is_the_valuation_after_it_under_every_curve_method(method):
    settings = {"curve.method": method, "stress.methods": []}
    case = Case("silent-clamp", settings=settings)
    after = Case("silent-clamp", rates=["after.csv"], settings=settings)
    assert case.loss("steep") == pytest.approx(case.own_funds - after.own_funds, rel=1e-6)


def test_the_risk_margin_is_continuous_across_a_year_end():
    def margin(years):
        sheet = flat_sheet("a,liability,cashflow,1,100,,,", f"b,liability,cashflow,{years},100,,,")
        return float(replace(sheet, margin=RiskMargin(100.0)).values().risk_margin)

    assert margin(2) == pytest.approx(6 / 1.03 + 6 * (1 / 1.03) / (1 / 1.03 + 1 / 1.03**2) / 1.03**2)
    assert [margin(1.9999), margin(2.0001)] == pytest.approx([margin(2)] * 2, rel=1e-4)


def test_premiums_leave_the_risk_margin_alone():
    cases = [Case("risk-margin-premiums", portfolio=f"premium-{size}m.csv") for size in (0, 38, 41, 43)]
    margins = [float(case.valuation.sheet.values().risk_margin) for case in cases]
    assert margins == pytest.approx([35e6] * 4, abs=0.5e6)
    assert len(set(margins)) == 1


@pytest.mark.parametrize("portfolio", ["dates.csv", "years.csv"])
def test_year_end_dates_are_whole_years(portfolio):
    sheet = Case("year-end-dates", portfolio=portfolio).valuation.sheet
    assert sheet.values().risk_margin == pytest.approx(15_729_134, abs=1)
    assert sheet.yearly_cash_flows()["liabilities"].tolist() == [0, 500e6, 300e6, 150e6, 50e6]


@pytest.mark.parametrize("files", [{}, {"previous_portfolio": "previous.csv"}])
def test_a_coupon_received_is_cash(files):
    assert Case("monthly-change", **files).steps() == {"time": 0.6}


def test_a_share_that_halves_is_a_change_in_other_markets():
    assert Case("monthly-change", "shares.yaml").steps() == {"other markets": -100}


def test_the_new_rules_are_no_move_of_the_curve():
    case = Case("monthly-change", "january.yaml")
    assert case.steps() == {"rules": 26.7}
    assert "own funds rose by EUR 26.7 million, mostly through the change of rules" in case.report()


def test_a_running_coupon_stays_fixed_in_the_plan():
    projection = Case("floating-charge-in-plan").solvency.tables["projection"]
    charges = projection.query("measure == 'charge'")["q0.5"]
    assert charges.iloc[0] == pytest.approx(13.7e6, abs=0.05e6)
    assert charges.tolist() == pytest.approx([13.7e6] * 4, rel=0.1)


def test_a_ratio_names_its_missing_modules_and_the_comparison_leaves_shares_out():
    report = Case("all-risks-label").report()
    assert "lacks these modules: spread, concentration, default, underwriting<" in report
    assert "all risks" not in report
    assert "That is 0.6 times the charge in force." in report


def test_shares_without_a_class_are_charged_as_type_2():
    valuation = Case("all-risks-label").valuation
    shares = sum(valuation.sheet.shares.values())
    assert valuation.assessment.capital().charges["equity"] == pytest.approx(0.49 * shares)


def test_with_alpha_held_the_loss_from_rates_is_as_in_the_cases_notes():
    """They give 0.8 times the charge, for the portfolio without shares and before alpha was searched again."""
    searched = Case("all-risks-label").valuation
    held = {"regulation.alpha": searched.bases[searched.regime].regime.parameters.alpha}
    case = Case("all-risks-label", portfolio="no-shares.csv", settings=held)
    multiple = (
        case.risk.tables["risk"]["interest_value_at_risk"].iloc[-1] / case.solvency.tables["solvency"]["charge"][0]
    )
    assert multiple == pytest.approx(0.8, abs=0.05)


@pytest.mark.parametrize("name", ["p0-reference.csv", "p2-months.csv", "p2-thousands.xlsx", "p2-frequency-months.csv"])
def test_a_book_has_the_same_value_in_any_unit(name):
    files = CASES.parent / "files"
    market = {"inputs": [str(files / "curve.csv")], "quotes": "zero", "unit": "percent", "currency": "EUR"}
    inputs = orsa.load_inputs(orsa.configure(None, {"market": market, "portfolio": str(files / name)}))
    values = orsa.value_inputs(inputs).sheet.values()
    assert (float(values.assets), float(values.liabilities)) == pytest.approx((1_001_238, 775_853), abs=0.5)
