"""The business plan against closed forms, on a curve that is flat at 3%."""

import pickle
from dataclasses import replace

import numpy as np
import pandas as pd
import pytest
from sheets import flat_sheet, holdings

from curvecast.curves import Quotes, bootstrap
from curvecast.errors import InputError
from curvecast.history import History
from curvecast.market import CREDIT_GRADES, Scenario
from curvecast.schemas import SolvencySettings, validate_settings
from curvecast.valuation import SolvencyAssessment
from curvecast.valuation.plan import Paths, Plan, PlanPortfolios, Strike, along_paths, central_plan, check_plan

FLAT = History.from_frame(pd.DataFrame(np.log(1.03), pd.date_range("2025-12-31", periods=1), ["1Y", "10Y"]))
MOVES = np.log(1.03) + np.random.default_rng(0).normal(0, 0.006, (40, 3, 2)).cumsum(axis=1)
GROWTH = 1.03 ** np.arange(4)
CASH = {"kind": "cash", "amount": 100}
BENEFIT = {"kind": "cashflow", "side": "liability", "maturity": 10, "amount": 80}
BOND = {"kind": "bond", "maturity": 6.5, "amount": 100, "coupon": 0.04, "market_value": 97, "rating": 3}
A_BOND = {"share": 1, "kind": "bond", "class": "corporate", "rating": "A", "term": 5, "spread": "1%"}
CRISIS = Scenario(credit={grade: np.array([0.02]) for grade in CREDIT_GRADES}, asset_prices={"shares": np.array([0.6])})


def plan_of(*rows, plan=None, basis=None, **settings):
    sheet = replace(flat_sheet("c,asset,cashflow,0,1,,,"), portfolio=holdings(*rows))
    sheet = replace(sheet, basis=basis or sheet.basis)
    settings = validate_settings(SolvencySettings, {"plan": plan or {}, **settings}, "")
    check_plan(settings)
    shape = Scenario.to_levels(FLAT, MOVES[:1, 0])
    return Plan(sheet, settings, [sheet.market] * 4, PlanPortfolios.as_typed(settings.plan), [shape])


def figures(years, name="own_funds"):
    return np.array([getattr(end.position, name) for end in years])


def charges(years, module):
    return np.array([end.charges.get(module, 0.0) for end in years])


@pytest.mark.parametrize("plan", [{}, {"mix": [A_BOND | {"spread": 0, "coupon": "5%"}]}])
def test_on_forward_rates_own_funds_grow_at_the_risk_free_rate(plan):
    flat = flat_sheet("c,asset,cashflow,0,1,,,").basis
    quotes = Quotes.of(np.arange(1.0, 21), np.linspace(0.01, 0.04, 20))
    curve = bootstrap(quotes)
    steep = replace(flat, curves={"market": curve}, quotes=quotes)
    bond = BOND | {"maturity": 7, "market_value": np.nan}
    own_funds = figures(central_plan(plan_of(CASH, bond, BENEFIT, plan=plan, basis=steep)))
    np.testing.assert_allclose(own_funds, own_funds[0] / curve.discount(np.arange(4.0)), rtol=1e-9)


def test_today_is_the_assessments_position():
    plan = plan_of(CASH, BOND, BENEFIT, risk_margin_base=5, life=4)
    today = SolvencyAssessment(plan.sheet, plan.settings).today()
    np.testing.assert_allclose(central_plan(plan)[0].position, today, rtol=1e-10)


@pytest.mark.parametrize("business", ["run-off", "constant"])
def test_defaults_equal_to_the_spread_leave_the_risk_free_return(business):
    plan = {"defaults": {"share_of_spread": "100%"}, "mix": [A_BOND | {"coupon": "4%"}]}
    years = central_plan(plan_of(CASH, BOND, plan=plan, business=business))
    np.testing.assert_allclose(figures(years), 197 * GROWTH, rtol=1e-10)


def test_a_ratings_default_rate_comes_off_the_spread_but_not_off_a_governments():
    zero = {
        "kind": "cashflow",
        "maturity": 8,
        "amount": 100,
        "market_value": 100 / 1.03**8 * np.exp(-0.08),
        "rating": 2,
    }
    plan = {"defaults": {"by_rating": {"A": "40bp"}}}
    for holding_class, earned in (("corporate", 0.006), ("eea-government", 0.01)):
        years = central_plan(plan_of(zero | {"class": holding_class}, plan=plan))
        expected = zero["market_value"] * GROWTH * np.exp(earned * np.arange(4))
        np.testing.assert_allclose(figures(years), expected, rtol=1e-10)
        assert years[2].causes.defaults == pytest.approx(expected[2] * -np.expm1(0.01 - earned), abs=1e-10)


def test_shares_pay_their_yield():
    plan = {"yields": {"equity": "4%"}, "mix": [{"share": 1, "kind": "equity", "class": "type-1"}]}
    years = central_plan(plan_of({"kind": "equity", "amount": 100, "class": "type-1"}, plan=plan))
    np.testing.assert_allclose(figures(years), 100 * 1.04 ** np.arange(4))
    np.testing.assert_allclose(charges(years, "equity"), 0.39 * figures(years))  # article 169


def test_a_dividend_lowers_own_funds_one_for_one_and_then_costs_its_interest():
    without = figures(central_plan(plan_of(CASH, BENEFIT)))
    years = central_plan(plan_of(CASH, BENEFIT, plan={"dividends": {"amounts": [5, 0, 2]}}))
    np.testing.assert_allclose(without - figures(years), [0, 5, 5 * 1.03, 5 * 1.03**2 + 2], atol=1e-10)
    assert [end.liquidity.dividend for end in years[1:]] == [0, 5, 0]


def test_a_share_of_the_gain_is_paid():
    years = central_plan(plan_of(CASH, plan={"dividends": {"share_of_gain": "40%"}}))
    np.testing.assert_allclose(figures(years), 100 * 1.018 ** np.arange(4))


def test_no_dividend_takes_any_path_below_the_lowest_ratio():
    def on_paths(**plan):
        return along_paths(plan_of(CASH, BENEFIT, plan=plan, life=20), FLAT, [Paths(MOVES)])[0]

    without = on_paths()
    paying = on_paths(dividends={"amounts": 3, "lowest_ratio": "190%"})
    paid = (without.own_funds - paying.own_funds)[:, 0]
    spare = (without.own_funds - 1.9 * without.requirement)[:, 0]
    np.testing.assert_allclose(paid, np.clip(spare, 0, 3), atol=1e-9)
    assert (spare < 0).any() and (spare > 3).any() and ((spare > 0) & (spare < 3)).any()
    assert (paying.own_funds >= 1.9 * paying.requirement)[spare > 0, 0].all()


def test_no_dividend_takes_own_funds_below_the_minimum():
    years = central_plan(plan_of(CASH, plan={"dividends": {"amounts": 50}}, minimum=90))
    assert (years[1].dividend, years[1].dividend_held_back) == pytest.approx((13, 37))


def test_new_business_adds_its_value_when_it_is_written():
    business = {"single_premium": 50, "premiums": {"1:2": 4}, "benefits": {"6Y": 60}, "volumes": [1, 2, 0]}
    years = central_plan(plan_of(CASH, plan={"new_business": business}))
    value = 50 + 4 / 1.03 + 4 / 1.03**2 - 60 / 1.03**6
    np.testing.assert_allclose(figures(years), 100 * GROWTH + value * np.array([0, 1, 3.03, 3.03 * 1.03]))
    assert [end.causes.new_business for end in years[1:]] == pytest.approx([value, 2 * value, 0])


@pytest.mark.parametrize("pattern", [(), (1, 0.5, 0.25)])
def test_new_business_like_todays_has_todays_risk_margin(pattern):
    settings = {"risk_margin_base": 10, "run_off": pattern}
    run_off = figures(central_plan(plan_of(CASH, BENEFIT, **settings)), "risk_margin")
    business = {"single_premium": 70, "benefits": {10: 80}, "volumes": "50%"}
    margin = figures(central_plan(plan_of(CASH, BENEFIT, plan={"new_business": business}, **settings)), "risk_margin")
    np.testing.assert_allclose(margin[1:], run_off[1:] + 0.5 * run_off[:-1].cumsum())


def test_the_mix_earns_its_spread_and_bears_its_charges():
    mix = [A_BOND | {"share": 0.5}, {"share": 0.2, "kind": "property"}, {"share": 0.3, "kind": "cash"}]
    years = central_plan(plan_of(CASH, plan={"mix": mix}))
    duration = 5 / (1.03 * np.exp(0.01))
    assert years[1].charges["spread"] == pytest.approx(51.5 * 0.014 * duration)  # article 176, step 2
    assert years[1].charges["property"] == pytest.approx(20.6 * 0.25)
    assert years[1].charges.get("concentration", 0) == 0
    assert figures(years)[2] == pytest.approx(51.5 * 1.03 * np.exp(0.01) + 20.6 + 30.9 * 1.03)


def test_a_shortfall_is_borrowed_and_repaid_before_anything_is_bought():
    rows = (BENEFIT | {"maturity": 1, "amount": 30}, {"kind": "cashflow", "maturity": 3, "amount": 100, "rating": 0})
    years = central_plan(plan_of(*rows, plan={"mix": [{"share": 1, "kind": "property"}]}))
    assert [end.liquidity.borrowed for end in years[1:]] == pytest.approx([30, 30.9, 0])
    assert [end.liquidity.due for end in years[1:]] == pytest.approx([30, 30.9, 30 * 1.03**2])
    assert years[1].liquidity.cover == pytest.approx(100 / 1.03**2 / 30)
    np.testing.assert_allclose(charges(years, "property"), [0, 0, 0, 0.25 * (100 - 30 * 1.03**2)])


def test_a_stress_leaves_earlier_years_alone_and_hits_what_was_bought():
    mix = [A_BOND | {"share": 0.5}, {"share": 0.5, "kind": "equity", "class": "type-1"}]
    plan = plan_of(CASH, plan={"mix": mix})
    central, stressed = central_plan(plan), central_plan(plan, Strike(CRISIS, 2))
    assert figures(stressed)[:2].tolist() == figures(central)[:2].tolist()
    bonds = 51.5 * 1.03 * np.exp(0.01)
    assert stressed[2].causes.stress == pytest.approx(bonds * np.expm1(-0.02 * 4) - 0.4 * 51.5)
    assert stressed[2].liquidity.liquid_assets == pytest.approx(bonds * np.exp(-0.08) + 0.6 * 51.5)
    assert figures(stressed)[3] == pytest.approx(bonds * np.exp(-0.08) * 1.03 * np.exp(0.03) + 0.6 * 51.5)


def test_a_spread_stress_spares_risk_free_reinvestment():
    years = central_plan(plan_of(CASH, reinvestment=10), Strike(CRISIS, 2))
    np.testing.assert_allclose(figures(years), 100 * GROWTH)


def full_plan(**settings):
    plan = {
        "new_business": {"single_premium": 20, "benefits": {"1:10": 2}},
        "dividends": {"share_of_gain": "50%"},
        "mix": [A_BOND | {"share": 0.7}, {"share": 0.3, "kind": "equity", "class": "type-2"}],
        "defaults": {"share_of_spread": "30%"},
        "yields": {"equity": "3%"},
    }
    return plan_of(CASH, BOND, BENEFIT, plan=plan, risk_margin_base=8, life=8, **settings)


@pytest.mark.parametrize("business", ["run-off", "constant"])
def test_the_causes_add_up_to_each_years_change(business):
    years = central_plan(full_plan(business=business), Strike(CRISIS, 2))
    np.testing.assert_allclose([sum(end.causes) for end in years[1:]], np.diff(figures(years)), atol=1e-10)
    assert all(any(getattr(end.causes, name) for end in years[1:]) for name in set(years[1].causes._fields) - {"rules"})


def test_a_change_in_the_law_is_a_cause_of_its_own():
    plan = plan_of(CASH, BENEFIT)
    with_va = flat_sheet("c,asset,cashflow,0,1,,,", va=0.005).market
    years = central_plan(replace(plan, markets=[*plan.markets[:2], with_va, with_va]))
    assert [end.causes.rules for end in years[1:]] == pytest.approx([0, 80 / 1.03**8 - 80 / 1.035**8, 0])


def test_a_path_of_unchanged_rates_is_the_central_plan():
    plan = full_plan()
    strike = Strike(CRISIS, 2)
    on_paths = along_paths(plan, FLAT, [Paths(np.full((2, 3, 2), np.log(1.03)), strike)])[0]
    central = np.array([end.position for end in central_plan(plan, strike)[1:]])
    np.testing.assert_allclose(np.array(on_paths)[:, 1], central.T, rtol=1e-9)


def test_blocks_give_the_same_figures_on_separate_workers_and_in_any_order():
    def on_fresh_workers(function, shared, items):
        sent = pickle.dumps(shared)
        return reversed([function(pickle.loads(sent), item) for item in reversed(items)])

    sets = [Paths(np.tile(MOVES, (13, 1, 1))), Paths(MOVES, Strike(CRISIS, 1))]
    warm = full_plan()
    central_plan(warm)
    apart = along_paths(warm, FLAT, sets, on_fresh_workers)
    for one, other in zip(along_paths(full_plan(), FLAT, sets), apart, strict=True):
        np.testing.assert_array_equal(one, other)


def test_typed_figures_follow_their_paths():
    paths = {
        "life": [11, 12, 13],
        "volumes.capital_at_risk": [1000, 2000, 3000],
        "volumes.life_premiums": [100, 200, 200],
    }
    volumes = {"life_premiums": 100, "capital_at_risk": 500}
    years = central_plan(plan_of(CASH, BENEFIT, plan={"charges": paths}, life=10, volumes=volumes))
    assert charges(years, "life").tolist() == [10, 11, 12, 13]
    # Article 251: 2.1% of other life provisions and 0.07% of the capital at risk, within 25 to 45% of the SCR.
    linear = 0.021 * 80 / 1.03 ** (10 - np.arange(4)) + 0.0007 * np.array([500, 1000, 2000, 3000])
    scr = figures(years, "requirement")
    np.testing.assert_allclose(figures(years, "minimum"), np.clip(linear, 0.25 * scr, 0.45 * scr))
    years = central_plan(plan_of(CASH, BENEFIT, plan={"charges": paths | {"life": 90}}, life=90, volumes=volumes))
    # Article 204: 4% of the premiums, and again of their growth beyond 20%.
    np.testing.assert_allclose(charges(years, "operational"), [4, 4, 8 + 0.04 * 80, 8])


@pytest.mark.parametrize(
    ("plan", "message"),
    [
        ({"mix": [A_BOND | {"share": "90%"}]}, "add up to 90%"),
        ({"mix": [A_BOND | {"term": None}]}, "needs its `term`"),
        ({"mix": [A_BOND | {"class": "type-1"}]}, "depends on its `class`"),
        ({"mix": [A_BOND | {"rating": "good"}]}, "part 1, rating"),
        ({"dividends": {"amounts": [1, 2]}}, "2 figures, and the plan 3 years"),
        ({"dividends": {"amounts": 1, "share_of_gain": 0.5}}, "either"),
        ({"dividends": {"share_of_gain": 50}}, "above 100%"),
        ({"new_business": {"single_premium": 5}}, "no benefits"),
        ({"charges": {"lief": 3}}, "charges.lief: no such figure"),
        ({"charges": {"volumes.guaranteed": 3}}, "no volumes for today"),
        ({"charges": {"life": 3, "other_risks": 3}}, "count twice"),
        ({"defaults": {"by_rating": {"A+": "5bp", "A-": "9bp"}}}, "notches do not count"),
        ({"yields": {"equity": 3}}, "not a rate with its unit"),
        ({"stresses": {"crisis": 4}}, "after the plan's end"),
    ],
)
def test_a_faulty_plan_is_refused(plan, message):
    with pytest.raises(InputError, match=message):
        plan_of(CASH, plan=plan)
