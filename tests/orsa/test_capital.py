"""From holdings and a configuration to the capital tables, as `curvecast value` gives them."""

import io

import numpy as np
import pandas as pd
import pytest
import yaml
from helpers import cli

from curvecast.errors import InputError
from curvecast.orsa import configure, load_inputs, position_tables
from curvecast.report.sections._capital import capital_section
from curvecast.report.sections._rules import rules_section
from curvecast.results import RunView
from curvecast.schemas.results import declared_tables, validate_table

TODAY = "smith-wilson"
NEW = "solvency2-2027"
MODULES = [
    "interest",
    "spread",
    "equity",
    "property",
    "currency",
    "concentration",
    "market",
    "default",
    "life",
    "bscr",
    "operational",
    "absorption",
    "scr",
    "mcr",
]
RATES = "tenor,rate\n1,2.1\n2,2.3\n5,2.6\n10,2.9\n15,3.1\n20,3.15\n30,3.0\n"
# The holdings of the worked example in tests/regulation/test_capital_examples.py. Shares in dollars give its 10.
HOLDINGS = pd.read_csv(
    io.StringIO(
        """id,side,kind,maturity,amount,market_value,class,rating,issuer,duration,currency
bund,asset,cashflow,9,500,400,eea-government,AAA,Germany,9,
senior,asset,cashflow,4,70,60,corporate,A,Bank A,4,
subordinated,asset,cashflow,7,27,20,corporate,BBB,Bank A,7,
covered,asset,cashflow,6,190,160,covered,AAA,Bank A,6,
utility,asset,cashflow,12,80,50,corporate,BBB,,12,
loan,asset,cashflow,0.5,10.2,10,corporate,,,0.5,
sovereign,asset,cashflow,11,60,40,other-government,A,,11,
building,asset,property,,110,,,,,,
pensions,liability,cashflow,8,500,,,,,,
late pensions,liability,cashflow,35,1000,,,,,,
"""
        + "".join(f"listed {n},asset,equity,,10,,type-1,,,,{'USD' if n < 4 else ''}\n" for n in range(10))
        + "".join(f"private {n},asset,equity,,10,,type-2,,,,\n" for n in range(3))
        + "".join(f"grid {n},asset,equity,,10,,infrastructure,,,,\n" for n in range(2))
    )
)
REGULATION = {"equity_index_ratio": 1.3, "va": "20bp"}
SOLVENCY = {"default": 8, "life": 40, "risk_margin_base": 40, "volumes": {"life_premiums": 100, "discretionary": 30}}


@pytest.fixture(scope="module")
def write(tmp_path_factory):
    def write(holdings=HOLDINGS, regulation=REGULATION, **solvency):
        folder = tmp_path_factory.mktemp("capital")
        (folder / "rates.csv").write_text(RATES)
        holdings.to_csv(folder / "holdings.csv", index=False)
        config = {
            "as_of": "2025-12-31",
            "market": {"inputs": ["rates.csv"], "currency": "EUR", "quotes": "par", "unit": "percent"},
            "currencies": {"USD": {"rate": 1}},
            "portfolio": "holdings.csv",
            "regulation": regulation,
            "solvency": SOLVENCY | solvency,
        }
        (folder / "run.yaml").write_text(yaml.safe_dump(config))
        return folder / "run.yaml"

    return write


@pytest.fixture(scope="module")
def value(write):
    return lambda *arguments, **solvency: position_tables(load_inputs(configure(write(*arguments, **solvency))))


@pytest.fixture(scope="module")
def example(value):
    return value()


def under(tables, name, regime=TODAY):
    rows = tables[name]
    return rows[rows["regime"] == regime].drop(columns="regime").set_index(rows.columns[1])


def scr(tables, regime=TODAY):
    return under(tables, "capital", regime).at["scr", "charge"]


def places(tables):
    return set(tables["findings"]["place"])


def test_the_worked_example_from_its_holdings(example):
    for regime, equity in ((TODAY, 69.951395), (NEW, 71.324832)):
        charges = under(example, "capital", regime)["charge"]
        assert list(charges.index) == MODULES
        assert list(charges.iloc[1:6]) == pytest.approx([27.72, equity, 27.5, 10, 20.040584], abs=1e-6)
    holdings = example["capital_by_holding"].set_index("id")
    assert list(holdings["spread_charge"].iloc[:7]) == pytest.approx([0, 3.36, 3.1, 6.4, 11, 0.3, 3.56])
    assert list(example["concentrations"]["charge"]) == pytest.approx([17.55, 9.45, 1.2, 1.2, 1.2])
    ratings = under(example, "capital_by_rating")["spread_charge"]
    assert dict(ratings) == pytest.approx({"AAA": 6.4, "A": 6.92, "BBB": 14.1, "unrated": 0.3})


def test_the_tables_are_as_declared(example):
    for name, table in example.items():
        validate_table(declared_tables()[name], table)
    assert list(example["capital"].columns) == ["regime", "module", "charge", "source", "computed"]


def test_the_command_prints_a_typed_charge_beside_the_computed_one(write):
    outcome = cli("value", write(spread=5), "--table", "capital")
    row = under({"capital": pd.read_csv(io.StringIO(outcome.out))}, "capital").loc["spread"]
    assert (row["charge"], row["source"], row["computed"]) == (5, "given", pytest.approx(27.72))


def test_the_command_prints_a_trace(write, example):
    printed = pd.read_csv(io.StringIO(cli("value", write(), "--table", "rules_change").out))
    pd.testing.assert_frame_equal(printed, example["rules_change"], check_dtype=False)


CASES = {
    "plain": {},
    "tax below its limit": {"tax_rate": 0.25, "deferred_tax_limit": 1000, "absorption": 20},
    "tax at its limit, and a typed charge": {"tax_rate": 0.25, "deferred_tax_limit": 5, "equity": 50},
    "operational risk at its cap": {"volumes": {"life_premiums": 5000, "unit_linked_expenses": 4}},
    "all of the BSCR absorbed": {"volumes": {"life_premiums": 900, "discretionary": 700}, "absorption": 600},
    "one charge for the other risks": {"default": 0, "life": 0, "other_risks": 45},
}


@pytest.mark.parametrize("solvency", CASES.values(), ids=CASES)
def test_contributions_add_up_and_are_the_slopes_of_the_scr(value, solvency):
    tables = value(**solvency)
    for regime in (TODAY, NEW):
        capital = under(tables, "capital", regime)
        modules = under(tables, "capital_by_module", regime)["contribution"]
        classes = under(tables, "capital_by_class", regime)
        assert modules.sum() == pytest.approx(scr(tables, regime))
        for module in MODULES[:6]:
            assert classes[f"{module}_charge"].sum() == pytest.approx(capital.at[module, "computed"])
        computed = [module for module in MODULES[:6] if capital.at[module, "source"] == "computed"]
        assert classes["contribution"].sum() == pytest.approx(modules[computed].sum())

    # Every position grows by its own small share at once. Premiums, not provisions, decide operational risk here.
    growth = 1e-6 * np.random.default_rng(0).uniform(-1, 1, len(HOLDINGS))
    grown = HOLDINGS.assign(**{name: HOLDINGS[name] * (1 + growth) for name in ("amount", "market_value")})
    expected = tables["capital_by_holding"]["contribution"] @ growth
    assert scr(value(grown, **solvency)) - scr(tables) == pytest.approx(expected, rel=1e-4, abs=1e-11)


def test_a_typed_charges_slope(value, example):
    slope = under(example, "capital_by_module").at["life", "slope"]
    assert scr(value(life=40.0001)) - scr(example) == pytest.approx(1e-4 * slope, rel=1e-4)


def test_without_the_va_is_what_a_run_without_it_gives(value, example):
    plain = value(HOLDINGS, {"equity_index_ratio": 1.3})
    figures = ["own_funds", "requirement", "solvency_ratio"]
    for regime in (TODAY, NEW):
        cases = under(example, "volatility_adjustment", regime)[figures]
        for case, tables in (("with", example), ("without", plain)):
            assert list(cases.loc[case]) == pytest.approx(
                list(tables["solvency"].set_index("regime").loc[regime, figures])
            )
        assert cases.at["without", "own_funds"] < cases.at["with", "own_funds"]


def test_the_step_to_the_2027_rules_by_cause(value, example):
    steps = example["rules_change"].set_index("cause")
    solvency = example["solvency"].set_index("regime")
    change = solvency.loc[NEW] - solvency.loc[TODAY]
    for figure in ("own_funds", "requirement", "solvency_ratio"):
        assert steps[f"{figure}_change"].sum() == pytest.approx(change[figure], rel=1e-12)
    assert steps.at["other factors", "requirement_change"] == pytest.approx(0, abs=1e-10)
    assert list(steps["own_funds_change"].iloc[3:]) == [0] * 4

    # A run in which the later causes are switched off ends where that step does.
    old_adjustment = {"symmetric_adjustment": "10%", "va": "20bp"}
    assert steps.at["correlations", "requirement"] == pytest.approx(scr(value(HOLDINGS, old_adjustment), NEW))
    old_correlation = value(HOLDINGS, old_adjustment, parameters={"correlation.interest_down.spread": 0.5})
    assert steps.at["interest shocks", "requirement"] == pytest.approx(scr(old_correlation, NEW))
    without_margin = value(risk_margin_base=0)["rules_change"].set_index("cause")["own_funds_change"]
    assert without_margin["risk margin"] == pytest.approx(0, abs=1e-10)
    assert steps.at["risk margin", "own_funds_change"] > 0


def test_the_curve_step_keeps_the_old_shocks(value):
    """Within the liquid part, at a quoted tenor after yearly quotes, the two regimes' curves are the same."""
    short = pd.DataFrame({"id": ["pension"], "side": "liability", "kind": "cashflow", "maturity": 2, "amount": 100})
    changes = value(short, {})["rules_change"].set_index("cause")["requirement_change"]
    assert changes["curve"] == pytest.approx(0, abs=1e-6)
    assert changes["interest shocks"] > 0.1


def test_a_portfolio_without_classes_lacks_spread_and_concentration(value):
    tables = value(HOLDINGS.drop(columns=["class", "rating"]), {}, volumes=None)
    sources = under(tables, "capital")["source"]
    assert list(sources.index[sources == "missing"]) == ["spread", "concentration", "operational", "absorption", "mcr"]
    assert RunView(tables).facts["requirement_lacks"] == "spread, concentration, operational"
    assert {"portfolio, class", "regulation.symmetric_adjustment"} <= places(tables)
    assert "solvency.parameters" not in places(tables)
    for name, table in tables.items():
        validate_table(declared_tables()[name], table)
    assert capital_section(RunView(tables)).blocks


def test_a_parameter_that_is_not_established_is_named_only_where_it_is_used(value, example):
    findings = example["findings"].query("place == 'solvency.parameters'").set_index("severity")["message"]
    assert "factors of other-government bonds and the spread factors of covered bonds are not" in findings["warning"]
    assert "intercepts" not in findings["warning"]
    assert "concentration.other-government.factors, spread.covered.0.intercepts" in findings["note"]
    assert "covered.1" not in findings["note"]
    assert "solvency.parameters" not in places(value(HOLDINGS[~HOLDINGS["id"].isin(["covered", "sovereign"])]))
    assert "solvency.parameters" not in places(value(spread=1, concentration=1))


@pytest.mark.parametrize(
    ("changes", "place"),
    [
        ({"risk_margin_base": 0}, "solvency.risk_margin_base"),
        ({"volumes": {"guaranteed": 820_000}}, "solvency.volumes"),
        ({"volumes": {"non_life": 10}}, "solvency.volumes.non_life_minimum"),
        ({"spread_factors": {"building": "5%"}}, "solvency.spread_factors"),
        ({"regulation": {"symmetric_adjustment": "10%"}}, "regulation.symmetric_adjustment"),
        ({"holdings": HOLDINGS.replace({"class": {"corporate": ""}})}, "portfolio, class"),
    ],
)
def test_what_is_assumed_is_a_finding(value, example, changes, place):
    assert place in places(value(**changes)) - places(example)


def test_a_typed_spread_factor_replaces_the_tables(value):
    charges = under(value(spread_factors={"utility": "10%"}), "capital")["charge"]
    assert charges["spread"] == pytest.approx(27.72 - 11 + 5)


def test_a_symmetric_adjustment_beyond_the_limit_is_refused(value):
    with pytest.raises(InputError, match="12% is beyond the 10%"):
        value(regulation={"symmetric_adjustment": "12%"})


def test_the_report_leads_from_a_holding_to_the_ratio(example):
    results = RunView(example)
    blocks = capital_section(results).blocks
    cells = [cell for block in blocks for row in getattr(block, "rows", ()) for cell in row]
    assert cells.index("utility") < cells.index("BBB") < cells.index("Solvency capital requirement (SCR)")
    ratio = example["solvency"]["solvency_ratio"].iloc[0]
    assert any(block.endswith(f"solvency ratio, {ratio:.0%}.") for block in blocks if isinstance(block, str))
    assert [len(block.rows) for block in rules_section(results).blocks if not isinstance(block, str)] == [4, 7]
