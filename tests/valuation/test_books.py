"""A convex book against calculations by hand, on the curves of the slow valuation."""

from dataclasses import dataclass, replace
from datetime import date
from itertools import pairwise

import numpy as np
import pandas as pd
import pytest
from sheets import flat_sheet, holdings
from slow_valuation import Market, Rules
from slow_valuation.rules import regulatory_curves, shocked_curves
from toy_books import DATES, GUARANTEED, Accounts, PlainFlows, Savings, floor_and_bonus

from curvecast.curves import Quotes, bootstrap
from curvecast.history import History
from curvecast.market import MarketState, Scenario
from curvecast.orsa.stages._book_findings import book_findings
from curvecast.schemas import SolvencySettings, validate_settings
from curvecast.valuation import SolvencyAssessment, tail_risk
from curvecast.valuation._contributions import CapitalTrace
from curvecast.valuation.plan import Paths, Plan, PlanPortfolios, Strike, along_paths, central_plan

TENORS = np.arange(1.0, 21)
FLAT = Market.from_par(tuple(TENORS), [0.03] * 20, 1)
RULES = Rules(ufr=0.03, cra=0.0)
HISTORY = History.from_frame(pd.DataFrame(np.log(1.03), pd.date_range("2025-12-31", periods=1), ["1Y", "10Y"]))
BOND = {"id": "bond", "kind": "cashflow", "maturity": 4, "amount": 800}
SHARES = {"id": "shares", "kind": "equity", "amount": 130}
BUILDING = {"id": "building", "kind": "property", "amount": 50}
TYPE_1 = SHARES | {"class": "type-1"}
NO_CREDIT = {"spread": 1e-12, "concentration": 1e-12}
LIFE = np.sqrt(4**2 + 7**2 + 5**2 + 12**2 + 2 * (0.25 * (-4 * 7 + 4 * 5 + 7 * 5 + 7 * 12) + 0.5 * 5 * 12))


def assessed(make=Savings, rows=(BOND, TYPE_1, BUILDING), basis=None, **settings):
    sheet = replace(flat_sheet("c,asset,cashflow,0,1,,,"), portfolio=holdings(*rows))
    sheet = replace(sheet, basis=basis or sheet.basis)
    sheet = replace(sheet, reacting=(make(sheet.market),))
    return SolvencyAssessment(sheet, validate_settings(SolvencySettings, NO_CREDIT | settings, ""))


def plan_of(assessment):
    shape = Scenario.to_levels(HISTORY, HISTORY.values)
    portfolios = PlanPortfolios.as_typed(assessment.settings.plan)
    return Plan(assessment.sheet, assessment.settings, [assessment.sheet.market] * 4, portfolios, [shape])


def by_hand(market=FLAT, shares=1.0):
    """Own funds, the gross and net BSCR, and the bonuses' value: articles 136, 164, 165, 169, 174 and 206."""
    curve = regulatory_curves(market, RULES)[1]
    floor, bonus = floor_and_bonus(curve, shares)
    own_funds = 800 * market.discount(4.0) + 130 * shares + 50 - floor - bonus

    def losses(discount=curve, of_shares=1.0, of_buildings=1.0):
        assets = 800 * discount(np.array([4.0]))[0] + 130 * shares * of_shares + 50 * of_buildings
        new_floor, new_bonus = floor_and_bonus(discount, shares * of_shares, of_buildings)
        return own_funds - (assets - new_floor - np.array([bonus, new_bonus]))

    up, down = (losses(shocked_curves(market, RULES, direction)[1]) for direction in ("up", "down"))
    interest, tie = (up, 0.0) if up[1] > down[1] else (down, 0.5)
    interest = np.maximum(interest, 0)
    equity = losses(of_shares=0.61)
    buildings = losses(of_buildings=0.75)
    squares = interest**2 + equity**2 + buildings**2
    of_market = np.sqrt(squares + 2 * tie * interest * (equity + buildings) + 1.5 * equity * buildings)
    life = LIFE * (floor + bonus) / sum(floor_and_bonus(FLAT.discount))
    gross, net = np.sqrt(of_market**2 + life**2 + 0.5 * of_market * life)
    return own_funds, gross, net, bonus


@pytest.mark.parametrize(("move", "shares"), [(0, 1), (-0.02, 1), (0.03, 1.4), (-0.035, 0.5)])
def test_the_requirement_is_gross_less_what_bonuses_absorb(move, shares):
    own_funds, gross, net, bonus = by_hand(FLAT.moved(move), shares)
    stress = replace(
        Scenario.of_all_curves(np.ones(1), np.array([[move]])), asset_prices={"shares": np.array([shares])}
    )
    position, capital = assessed().with_capital_after(stress)
    assert position.own_funds == pytest.approx(own_funds, rel=1e-6)
    assert (capital.charges["bscr"], capital.net["bscr"]) == pytest.approx((gross, net), rel=1e-6)
    assert position.requirement == pytest.approx(gross - np.clip(gross - net, 0, bonus), rel=1e-6)


def test_typed_figures_win_and_the_computed_ones_stand_beside_them():
    _, gross, net, _ = by_hand()
    assert assessed(volumes={"discretionary": 2}).capital().charges["by_provisions"] == -2
    typed = assessed(volumes={"discretionary": 500}, absorption=3).capital()
    assert typed.charges["by_provisions"] == -3
    assert typed.computed["by_provisions"] == pytest.approx(net - gross)
    for settings, charge in (({"life": 30}, 30), ({"other_risks": 30}, 0)):
        capital = assessed(**settings).capital()
        assert (capital.charges["life"], capital.computed["life"]) == pytest.approx((charge, LIFE))


def test_bonuses_of_unknown_value_absorb_without_limit_and_with_a_warning():
    _, _, net, _ = by_hand()
    assessment = assessed(lambda market: Savings(market, knows_bonuses=False))
    assert assessment.capital().scr == pytest.approx(net)
    findings = book_findings(CapitalTrace(assessment, assessment.sheet.market))
    assert "solvency.volumes.discretionary" in {finding.place for finding in findings if finding.severity == "warning"}


def test_a_typed_absorption_beside_net_losses_is_a_warning():
    assessment = assessed(Accounts, volumes={"discretionary": 5}, absorption=3)
    findings = book_findings(CapitalTrace(assessment, assessment.sheet.market))
    assert any("twice" in finding.message for finding in findings)


def test_operational_risk_and_the_minimum_take_the_books_provisions():
    """Articles 204 and 251, without the corridor."""
    floor, bonus = floor_and_bonus(FLAT.discount)
    settings = {"volumes": {}, "parameters": {"mcr.corridor": [0, 1]}}
    savings = assessed(**settings).capital().charges
    assert savings["operational"] == pytest.approx(0.0045 * (floor + bonus))
    assert savings["mcr"] == pytest.approx(0.037 * floor - 0.052 * bonus)
    accounts = assessed(Accounts, **settings).capital().charges
    assert (accounts["operational"], accounts["mcr"]) == pytest.approx((0, 0.7))


@pytest.mark.parametrize("volumes", [{}, {"discretionary": 2}])
def test_the_trace_adds_up_and_gives_each_holdings_slope(volumes):
    settings = {"volumes": volumes, "tax_rate": 0.2, "deferred_tax_limit": 100}
    assessment = assessed(**settings)
    trace = CapitalTrace(assessment, assessment.sheet.market)
    scr = assessment.capital().scr
    assert trace.by_module()["contribution"].sum() == pytest.approx(scr)
    rows = trace.by_holding.set_index("id")
    for module in ("interest", "equity", "property"):
        assert rows[f"{module}_charge"].sum() == pytest.approx(assessment.capital().charges[module])
    for changed in (BOND, TYPE_1, BUILDING):
        more = [row | {"amount": row["amount"] * (1 + 1e-6 * (row is changed))} for row in (BOND, TYPE_1, BUILDING)]
        slope = (assessed(rows=more, **settings).capital().scr - scr) / 1e-6
        assert rows.loc[changed["id"], "contribution"] == pytest.approx(slope, rel=1e-4)


def test_value_at_risk_revalues_the_book_in_each_scenario():
    moves = np.random.default_rng(0).normal(0, 0.01, 40)
    sheet = assessed().sheet.quick
    losses = sheet.values().own_funds - sheet.under(HISTORY, HISTORY.values + moves[:, None]).own_funds
    expected = np.array([by_hand()[0] - by_hand(FLAT.moved(move))[0] for move in moves])
    np.testing.assert_allclose(losses, expected, atol=1e-5)
    assert tail_risk(losses, 0.95).value_at_risk == pytest.approx(np.quantile(expected, 0.95))


def plan_by_hand(rates):
    """Own funds at each year end by the method of docs/plan.md, for flat continuous rates that end at the UFR's."""
    today = np.log(1.03)
    payments = 1.04 * GUARANTEED
    weights = payments * np.exp(-today * DATES)
    by_term = [weights @ np.maximum(DATES - year, 0) / (weights @ DATES) for year in range(4)]
    by_value = [weights[year < DATES].sum() / weights.sum() for year in range(4)]

    def residuals(rate, prices):
        def discount(times):
            return np.exp(-rate * times)

        unmoved = sum(floor_and_bonus(discount))
        return unmoved - payments @ discount(DATES), sum(floor_and_bonus(discount, prices, prices)) - unmoved

    cash = 0.0
    prices = 1.0
    own_funds = []
    for year, (before, rate) in enumerate(zip([today, *rates], rates, strict=False), 1):
        prices *= np.exp(-before)
        from_rates, from_prices = residuals(rate, prices)
        released = (by_term[year - 1] - by_term[year]) * residuals(before, 1.0)[0]
        released += (by_value[year - 1] - by_value[year]) * from_prices
        cash = cash * np.exp(before) - payments[year == DATES].sum() - released * 1.03**year
        book = (payments * np.exp(-rate * (DATES - year)))[year < DATES].sum()
        book += (by_term[year] * from_rates + by_value[year] * from_prices) * 1.03**year
        own_funds.append(cash + 800 * np.exp(-rate * (4 - year)) + 180 - book)
    return own_funds


def test_the_plan_ages_the_book_as_the_manual_says():
    rates = np.log(1.03) + np.random.default_rng(0).normal(0, 0.008, (5, 3)).cumsum(axis=1)
    plan = plan_of(assessed())
    (projected,) = along_paths(plan, HISTORY, [Paths(np.repeat(rates[..., None], 2, axis=-1))])
    np.testing.assert_allclose(projected.own_funds, [plan_by_hand(path) for path in rates], rtol=1e-8)
    central = [end.position.own_funds for end in central_plan(plan)[1:]]
    np.testing.assert_allclose(central, plan_by_hand([np.log(1.03)] * 3), rtol=1e-8)


def steep_basis():
    quotes = Quotes.of(TENORS, np.linspace(0.01, 0.04, 20))
    return replace(flat_sheet("c,asset,cashflow,0,1,,,").basis, curves={"market": bootstrap(quotes)}, quotes=quotes)


@pytest.mark.parametrize("business", ["run-off", "constant"])
def test_where_all_earns_the_risk_free_rate_so_do_own_funds(business):
    """So the time value neither appears as a profit nor vanishes."""
    years = central_plan(plan_of(assessed(plan={"yields": {"equity": "3%", "property": "3%"}}, business=business)))
    own_funds = np.array([end.position.own_funds for end in years])
    np.testing.assert_allclose(own_funds, own_funds[0] * 1.03 ** np.arange(4), rtol=1e-9)
    for before, end in pairwise(years):
        assert sum(end.causes) == pytest.approx(end.position.own_funds - before.position.own_funds)


@pytest.mark.parametrize("stress", [Scenario(asset_prices={"shares": np.array([0.6])}), Scenario()])
def test_an_account_stays_worth_its_shares_on_a_steep_curve(stress):
    plan = plan_of(assessed(Accounts, rows=[TYPE_1 | {"amount": 100}], basis=steep_basis()))
    first, second = central_plan(plan, Strike(stress, 1))[1:3]
    assert (first.position.own_funds, second.position.own_funds) == pytest.approx((0, 0), abs=1e-6)
    assert first.charges["equity"] == pytest.approx(0, abs=1e-6)
    # Expected payments alone would lose about 7 under the shock down.
    assert first.charges["interest"] < 0.5


def test_the_life_charge_runs_off_with_the_book():
    life = [end.charges["life"] for end in central_plan(plan_of(assessed()))]
    assert life[0] == pytest.approx(LIFE)
    assert life[2] / life[1] == pytest.approx(1.03 * 700 / (700 + 200 * 1.03**7), rel=0.02)


@dataclass
class InDollars(Accounts):
    def best_estimate(self, market):
        return self.account * market.growth("USD/EUR")


def test_a_book_that_follows_an_exchange_rate_bears_its_shock():
    """Article 188: 25% of the accounts, less the dollars held."""
    home = replace(flat_sheet("c,asset,cashflow,0,1,,,").market, currency="EUR", prices={"USD/EUR": 0.9})
    basis = replace(home, foreign={"USD": MarketState.without_rates(date(2025, 12, 31), "USD")})
    dollars = {"id": "dollars", "kind": "cash", "amount": 40, "currency": "USD"}
    for rows, charge in (([BOND], 25), ([BOND, dollars], 25 - 9)):
        assessment = assessed(InDollars, rows, basis)
        assert assessment.capital().charges["currency"] == pytest.approx(charge)
        parts = CapitalTrace(assessment, assessment.sheet.market).by_holding["currency_charge"]
        assert parts.sum() == pytest.approx(charge)


def test_a_scenario_without_a_curve_has_no_value_and_spoils_no_other():
    basis = flat_sheet("c,asset,cashflow,0,1,,,", alpha=0.05).basis
    moves = Scenario.of_all_curves(np.array([15.0, 20.0]), np.array([[0.0, 0.0], [0.0, 0.1]]))
    assessment = assessed(lambda market: PlainFlows(*np.array([[60.0], [900], [0]])), basis=basis)
    with np.errstate(invalid="ignore"):
        position = assessment.after(moves)
    assert position.requirement[0] == pytest.approx(assessment.today().requirement)
    assert np.isnan(position.own_funds[1])
