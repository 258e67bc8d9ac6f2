"""The plan's ageing of a book, against the model of policies on the terms and accounts that are left."""

from dataclasses import replace

import numpy as np
import pytest

from curvecast.market import Scenario
from curvecast.orsa import configure, load_inputs, value_inputs
from curvecast.schemas import SolvencySettings
from curvecast.valuation import SolvencyAssessment
from curvecast.valuation._held_book import HeldBook

YEARS = 3
POINTS = "id,product,count,age,term,account,guarantee,guaranteed_rate,profit_share\n"
ROWS = {"unit-linked": "u,unit-linked,1,50,{},{},100,,", "with-profit": "w,with-profit,1,50,{},{},,1.5%,90%"}
CONFIG = """as_of: 2025-12-31
market: {inputs: rates.csv, quotes: par, currency: EUR}
regulation: {ufr: 3%, cra: 0}
portfolio: assets.csv
policies: points.csv
risk_neutral: {mean_reversion: 0.05, volatility: 0.8%, equity_volatility: 18%, equity_correlation: 0}
"""


def sheet_of(folder, product, term, account):
    (folder / "rates.csv").write_text("tenor,rate\n" + "".join(f"{tenor}Y,3%\n" for tenor in (1, 2, 5, 10, 20, 30)))
    (folder / "assets.csv").write_text("id,side,kind,maturity,amount\ncash,asset,cash,,100\n")
    (folder / "points.csv").write_text(POINTS + ROWS[product].format(term, account) + "\n")
    (folder / "run.yaml").write_text(CONFIG)
    return value_inputs(load_inputs(configure(folder / "run.yaml"))).sheet


@pytest.mark.parametrize("term", [10, 20])
@pytest.mark.parametrize("product", ROWS)
def test_an_aged_book_is_worth_about_what_its_remaining_policies_are(tmp_path, product, term):
    (book,) = sheet_of(tmp_path, product, term, 100).books
    aged = HeldBook(book)
    for _ in range(YEARS):
        aged = aged.a_year_older(book.today, {"shares": 0.03})
    # On a flat curve the account grows evenly to the one expected payment.
    account = 100 * (book.payments.amounts.sum() / 100) ** (YEARS / term)
    (later,) = sheet_of(tmp_path, product, term - YEARS, account).books
    rates = Scenario.of_all_curves(np.ones(1), np.array([[0.0], [-0.01], [0.01], [0.0]]))
    moves = replace(rates, asset_prices={"shares": np.array([1, 1, 1, 0.6])})
    exact = later.liability.best_estimate(later.today.after(moves))
    np.testing.assert_allclose(aged.value(book.today.after(moves)), exact, atol=1.0)


def test_the_mass_lapse_charge_follows_rates(tmp_path):
    """Article 142: 40% of the account less the best estimate. Without lapses or expenses it is the whole module."""
    sheet = sheet_of(tmp_path, "with-profit", 10, 100)
    moves = Scenario.of_all_curves(np.ones(1), np.array([[-0.02], [0.0], [0.03]]))
    _, capital = SolvencyAssessment(sheet, SolvencySettings()).with_capital_after(moves)
    expected = 0.4 * np.maximum(100 - sheet.after(moves).liabilities, 0)
    assert expected[0] == 0 < expected[1] < expected[2]
    np.testing.assert_allclose(capital.charges["life"], expected, atol=1e-9)
