"""Stresses of lapses, and own funds against rates, with a book whose value can be worked by hand."""

from dataclasses import dataclass, replace

import numpy as np
import pandas as pd
import pytest
from helpers import write_rates

from curvecast import orsa
from curvecast.errors import InputError
from curvecast.liabilities import ExpectedPayments, ReactingLiability
from curvecast.orsa.stages._plan import assess_solvency
from curvecast.orsa.stages._rate_profile import rate_profile
from curvecast.orsa.stages._stresses import rank_stresses
from curvecast.report.sections._rate_profile import rate_profile_section
from curvecast.results import RunView
from curvecast.schemas import CENTRAL_PLAN
from curvecast.schemas.results import declaration_of

MOVES = np.arange(-300, 301, 50) / 1e4


@dataclass(frozen=True)
class Savings(ReactingLiability):
    """1,000 in ten years or a surrender value of 700, whichever is worth more; 100 in shares; 40 that lapses scale."""

    name: str = "savings"
    has_lapses: bool = True

    def best_estimate(self, market):
        held = 1000 * market.regulatory.liability.discount(np.array([10.0]))[..., 0]
        lapses = 40 * (market.lapse_ratio if self.has_lapses else 1)
        return np.maximum(held, 700) + 100 * market.growth("", "shares") + lapses

    def expected_payments(self):
        return ExpectedPayments(np.array([10.0]), benefits=np.array([1200.0]), premiums=np.array([200.0]))

    @property
    def follows_lapses(self):
        return self.has_lapses


@pytest.fixture
def firm(tmp_path):
    """A zero bond of 1,500 in five years, on a flat continuous curve of 3% with no credit adjustment."""

    def build(*books, owed="", **settings):
        write_rates(tmp_path / "rates.csv", 90, "ME")
        lines = (tmp_path / "rates.csv").read_text().splitlines()
        day, *rates = lines[-1].split(",")
        (tmp_path / "rates.csv").write_text("\n".join([*lines[:-1], ",".join([day, *["3"] * len(rates)])]) + "\n")
        (tmp_path / "book.csv").write_text(f"id,side,kind,maturity,amount\nzero,asset,cashflow,5,1500\n{owed}")
        config = {
            "market": {"inputs": [str(tmp_path / "rates.csv")], "quotes": "zero", "unit": "percent", "currency": "EUR"},
            "portfolio": str(tmp_path / "book.csv"),
            "regulation": {"cra": "0bp"},
            "stress.methods": [],
            "stress.reverse_ratios": [],
        }
        inputs = orsa.load_inputs(orsa.configure(None, config | settings))
        return inputs, replace(orsa.value_inputs(inputs), reacting=books)

    return build


def stressed(inputs, valuation):
    return rank_stresses(valuation, inputs.history[0], inputs.config.stress, "EUR", {})


def warnings_of(results):
    return {found.place: found.message for found in results.findings if found.severity == "warning"}


def opening_words(tables):
    about = {
        "run": pd.DataFrame({"item": ["currency"], "value": ["EUR"]}),
        "balance_sheet": pd.DataFrame({"item": ["assets"], "value": [1500.0]}),
    }
    return rate_profile_section(RunView(tables | about)).blocks[0]


def test_the_profile_is_the_balance_sheet_worked_by_hand(firm):
    _, valuation = firm(Savings())
    tables = rate_profile(valuation.sheet).tables
    profile = tables["rate_profile"]
    assets = 1500 * np.exp(-5 * (0.03 + MOVES))
    held = 1000 * np.exp(-10 * (0.03 + MOVES))
    book = np.maximum(held, 700) + 140
    expected = {
        "move": MOVES,
        "assets": assets,
        "best_estimate": book,
        "own_funds": assets - book,
        "own_funds_change": (assets - book) - (assets - book)[6],
        "own_funds_if_fixed": assets - held - 140,
        "reaction": -np.maximum(700 - held, 0),
    }
    for column, values in expected.items():
        np.testing.assert_allclose(profile[column], values, atol=1e-6, err_msg=column)
    np.testing.assert_allclose(tables["rate_profile_books"]["best_estimate"], book, atol=1e-6)
    assert all(declaration_of(name, table) for name, table in tables.items())


def test_the_profile_agrees_with_today_and_the_sensitivities_after_a_risk_margin(firm):
    tables = stressed(*firm(Savings(), Savings("other"), **{"solvency.risk_margin_base": 50})).tables
    profile = tables["rate_profile"].set_index("move")
    sensitivities = tables["ratio_sensitivities"].set_index("sensitivity")["own_funds"]
    assert profile["risk_margin"].is_monotonic_decreasing and profile["risk_margin"].min() > 1
    np.testing.assert_allclose(
        profile["own_funds"][[-0.005, 0, 0.005]],
        sensitivities[["interest rates -50 bp", "today", "interest rates +50 bp"]],
    )
    assert profile["reaction"][0.03] == pytest.approx(-2 * (700 - 1000 * np.exp(-0.6)))


def test_fixed_payments_have_a_profile_and_no_second_line(firm):
    tables = stressed(*firm()).tables
    np.testing.assert_allclose(tables["rate_profile"]["own_funds"], 1500 * np.exp(-5 * (0.03 + MOVES)))
    assert "own_funds_if_fixed" not in tables["rate_profile"]
    assert "rate_profile_books" not in tables


def test_the_report_says_where_the_surrender_value_bites(firm):
    """Today: 1500 exp(-0.15) - 1000 exp(-0.3) - 140 = 410.2. At -300 bp it is 360, and at +300 bp 271.2."""
    _, valuation = firm(Savings())
    assert opening_words(rate_profile(valuation.sheet).tables) == (
        "Own funds lose EUR 50.2 if rates fall by 300 bp, and lose EUR 139.0 if rates rise by 300 bp. Beyond what "
        "fixed payments would, guarantees, bonuses and lapses cost EUR 151.2 if rates rise by 300 bp."
    )


def test_the_report_names_the_first_move_that_uses_up_own_funds():
    own_funds = 100 + 8000 * MOVES
    profile = pd.DataFrame({"move": MOVES, "own_funds": own_funds, "own_funds_change": own_funds - 100})
    words = opening_words({"rate_profile": profile.assign(assets=1.0, best_estimate=1.0, risk_margin=0.0)})
    assert words.endswith("They are used up by the time rates fall by 150 bp.")


def test_moves_that_cannot_be_extrapolated_are_named_and_have_no_figures(firm):
    """Smith-Wilson's discount factors turn negative once the last forward rate exceeds the UFR by alpha."""
    far_off = "far,liability,cashflow,120,1\n"
    _, valuation = firm(Savings(), owed=far_off, **{"regulation.ufr": "0.2%", "regulation.alpha": 0.05})
    results = rate_profile(valuation.sheet)
    assert list(results.tables["rate_profile"]["own_funds"].isna()) == list(MOVES > 0.021)
    assert "+250, +300 bp" in warnings_of(results)["own funds against rates"]
    assert "rise by 200 bp" in opening_words(results.tables)
    assert "rise by 300 bp" not in opening_words(results.tables)


def test_lapses_move_a_book_alone_and_with_other_risks(firm):
    run = {"lapses": "+50%", "equity": "-20%", "ufr": "-10bp"}
    results = stressed(*firm(Savings(), **{"stress.scenarios": {"run": run}}))
    losses = results.tables["stress_losses"].set_index("risk")["loss"]
    assert (losses["lapses"], losses["shares"]) == pytest.approx((20, -20))
    moves = results.tables["stress_moves"].set_index("factor")["change"]
    assert (moves["base lapse rates"], moves["all shares"]) == pytest.approx((0.5, -0.2))
    changes = results.tables["ratio_sensitivities"].set_index("sensitivity")["own_funds_change"]
    assert list(changes[["lapse rates +10%", "lapse rates -10%", "shares -25%"]]) == pytest.approx([-4, 4, 25])
    assert "property -25%" not in changes
    assert not [place for place in warnings_of(results) if place.startswith("stress.scenarios")]


@pytest.mark.parametrize(
    ("books", "words"),
    [
        ((), "no liability follows"),
        ((Savings(has_lapses=False),), "no liability follows"),
        ((Savings(), Savings("old", has_lapses=False)), "'old' does not follow"),
    ],
)
def test_lapses_that_a_liability_cannot_follow_are_a_warning(firm, books, words):
    results = stressed(*firm(*books, **{"stress.scenarios": {"run": {"lapses": "+50%"}}}))
    assert words in warnings_of(results)["stress.scenarios.run.lapses"]
    has_sensitivity = results.tables["ratio_sensitivities"]["sensitivity"].str.startswith("lapse").any()
    assert has_sensitivity == (len(books) == 2)


@pytest.mark.parametrize(("lapses", "message"), [("-120%", "more than 100%"), ("1.5", "with its unit")])
def test_an_impossible_or_unclear_move_of_lapses_is_refused(lapses, message):
    with pytest.raises(InputError, match=message):
        orsa.configure(None, {"stress.scenarios": {"run": {"lapses": lapses}}})


def test_a_stress_of_policies_lapses_is_a_valuation_at_the_higher_rates(firm, tmp_path):
    (tmp_path / "points.csv").write_text(
        "id,product,count,age,term,account,guaranteed_rate,profit_share\nold,with-profit,10,50,12,100,3.5%,90%\n"
    )

    def with_lapses(rate, **settings):
        policies = {"model_points": str(tmp_path / "points.csv"), "lapses": rate}
        inputs, _ = firm(policies=policies, risk_neutral={"paths": 200}, **settings)
        return inputs, orsa.value_inputs(inputs)

    results = stressed(*with_lapses("4%", **{"stress.scenarios": {"run": {"lapses": "+50%"}}}))
    (row,) = results.tables["stresses"].itertuples()
    assert abs(row.loss) > 1
    assert row.own_funds == pytest.approx(float(with_lapses("6%")[1].assessment.today().own_funds), rel=1e-9)


def test_lapses_strike_in_their_year_of_the_plan(firm):
    """Today the stress would cost 20. After two of the book's ten years, 80% of that is left, with interest at 3%."""
    settings = {"stress.scenarios": {"run": {"lapses": "+50%", "year": 2}}, "solvency.years": 3, "solvency.paths": 100}
    inputs, valuation = firm(Savings(), models="random-walk", **settings)
    tables = assess_solvency(valuation, inputs.history[0], inputs.models[0], inputs.config, inputs.planned).tables
    own_funds = tables["plan"].pivot(index="year", columns="plan", values="own_funds")
    loss = own_funds[CENTRAL_PLAN] - own_funds["run"]
    assert loss[1] == 0
    assert loss[2] == pytest.approx(0.8 * 20 * np.exp(2 * 0.03))
