"""An insurer that meets every module and nearly every special case, with its stresses and its plan.

Each is given twice: as curvecast's settings, and in the slow valuation's own terms.
"""

from dataclasses import asdict, replace
from datetime import date

from slow_valuation.book import PERPETUAL, Holding, add_months
from slow_valuation.firm import HOME
from slow_valuation.modules import Typed
from slow_valuation.whole_firm import Plan

ADJUSTMENT = 0.042  # symmetric
TYPED = Typed(
    default=11e6,
    life=62e6,
    health=9e6,
    life_premiums=160e6,
    life_premiums_before=120e6,
    unit_linked_expenses=1.5e6,
    guaranteed=900e6,
    discretionary=45e6,
    unit_linked=110e6,
    capital_at_risk=55e9,
    absorption=44e6,
    tax_rate=0.25,
    deferred_tax_limit=95e6,
    minimum_floor=4e6,
    risk_margin_base=60e6,
)
_VOLUMES = (
    "life_premiums",
    "life_premiums_before",
    "unit_linked_expenses",
    "guaranteed",
    "discretionary",
    "unit_linked",
    "capital_at_risk",
)


def _bond(name, maturity, millions, coupon, holding_class, rating, issuer="", kind="bond", **terms):
    follows = "" if holding_class == "eea-government" else "CREDIT"
    described = {"holding_class": holding_class, "rating": rating, "issuer": issuer, "curve": follows}
    return Holding(name, "asset", kind, maturity, millions * 1e6, coupon, **described | terms)


def _share(name, millions, holding_class, kind="equity", **terms):
    return Holding(
        name, "asset", kind, None, millions * 1e6, **{"holding_class": holding_class, "curve": "ACME"} | terms
    )


def holdings(day):
    year = day.year
    reset = day.replace(day=10)
    call = date(year + 2, 3, 1)
    assets = [
        _bond("state 12", date(year + 12, 2, 15), 330, 0.025, "eea-government", "AAA", "State", price=101.0),
        _bond("state 30", 30.5, 240, 0.03, "eea-government", "BBB", "Other state", market_value=225e6),
        _bond("abroad", 13.0, 170, 0.04, "other-government", "A", "Abroad", currency="USD", market_value=160e6),
        _bond("safe abroad", 3.5, 80, 0.035, "other-government", "AA+", "Safe", currency="USD", frequency=2),
        _bond("unrated abroad", 7.0, 12, 0.05, "other-government", "", "Far", market_value=11e6),
        _bond("covered", date(year + 7, 5, 20), 370, 0.02, "covered", "AAA", "Bank", price=98.5),
        _bond("covered AA", 16.0, 50, 0.03, "covered", "Aa2", "Bank", market_value=49e6),
        _bond("weak covered", 4.0, 25, 0.03, "covered", "A-", "Bank", market_value=24.5e6),
        _bond("senior", date(year + 5, 11, 3), 70, 0.035, "corporate", "AA-/A1", "Bank", frequency=2, price=100.8),
        _bond("called", date(year + 9, 6, 15), 30, 0.05, "corporate", "BBB", "Bank", price=102.0, call_date=call),
        _bond("utility", 33.0, 60, 0.04, "corporate", "AAA/BBB+/A", "Utility", market_value=58e6),
        _bond("utility USD", 6.25, 30, 0.05, "corporate", "Baa1", "Utility", currency="USD", market_value=30.5e6),
        _bond("given duration", 11.0, 45, 0.045, "corporate", "BB", market_value=41e6, duration=7.1),
        _bond("junk", date(year + 3, 8, 31), 15, 0.08, "corporate", "CCC", price=84.0, frequency=4),
        _bond("nearly due", 0.4, 20, 0.02, "corporate", "B", market_value=19.9e6),
        _bond("no class", 8.0, 35, 0.04, "", "", market_value=33e6),
        _bond("consol", PERPETUAL, 25, 0.05, "corporate", "A", market_value=26e6),
        _bond("floater", add_months(reset, 96), 65, 0.009, "corporate", "A", kind="frn", price=99.6, fixing=0.021),
        _bond("deposit", 2.5, 40, 0.0, "corporate", "AA", "Bank", kind="cashflow"),
        Holding("receiver", "asset", "swap", date(year + 22, 9, 10), 120e6, 0.024),
        Holding("bank", "asset", "cash", None, 45e6),
        Holding("dollars", "asset", "cash", None, 10e6, currency="USD"),
        Holding("receivables", "asset", "other", None, 9e6),
        _share("listed", 70, "type-1"),
        _share("bank shares", 15, "type-1", issuer="Bank"),
        _share("listed USD", 35, "type-1", currency="USD"),
        _share("unlisted", 25, "type-2", curve=""),
        _share("no type", 8, ""),
        _share("subsidiary", 20, "strategic-1"),
        _share("venture", 10, "strategic-2"),
        _share("toll road", 30, "infrastructure"),
        _share("fund", 18, "", kind="fund"),
        _share("head office", 260, "", kind="property", curve="HOUSES"),
        _share("flats", 30, "", kind="property", curve=""),
    ]
    owed = [Holding("payables", "liability", "other", None, 14e6)]
    for ahead in range(1, 56, 4):
        owed.append(
            Holding(f"benefit {ahead}", "liability", "cashflow", date(year + ahead, 7, 11), 410e6 * 0.96**ahead)
        )
    for ahead in range(1, 14, 4):
        owed.append(Holding(f"premium {ahead}", "liability", "cashflow", date(year + ahead, 7, 11), -35e6))
    for ahead in (1.5, 9.0, 36.0):
        owed.append(Holding(f"dollars {ahead}", "liability", "cashflow", ahead, 50e6, currency="USD"))
    return assets + owed


STRESSES = {
    "crisis": {
        "rates": {"1Y": "-100bp", "10Y": "-150bp"},
        "spreads": {"BBB": "250bp", "BB": "400bp", "rest": "120bp"},
        "equity": "-40%",
        "property": "-25%",
        "currencies": {"USD": "-10%"},
        "va": {"by": "30bp"},
        "symmetric_adjustment": "follow",
    },
    "inflation": {
        "rates": {"EUR": "300bp", "USD": "100bp"},
        "spreads": {"eea-government": "80bp", "covered": "40bp"},
        "currencies": {"USD": "15%"},
        "ufr": {"to": "2.8%"},
    },
}


def _with_home_rules(world, **changes):
    return world.rules | {HOME: replace(world.rules[HOME], **changes)}


def crisis(world):
    return replace(
        world,
        markets={code: market.shocked([1, 10], [-0.01, -0.015]) for code, market in world.markets.items()},
        stressed_spreads={3: 0.025, 4: 0.04, "rest": 0.012},
        growth=world.growth | {"equity": 0.6, "property": 0.75},
        exchange=world.exchange | {"USD": 0.9 * world.exchange["USD"]},
        rules=_with_home_rules(world, va=world.rules[HOME].va + 0.003),
        index_over_mean=0.6 * world.index_over_mean,
    )


def inflation(world):
    return replace(
        world,
        markets={HOME: world.markets[HOME].moved(0.03), "USD": world.markets["USD"].moved(0.01)},
        stressed_spreads={"eea-government": 0.008, "covered": 0.004},
        exchange=world.exchange | {"USD": 1.15 * world.exchange["USD"]},
        rules=_with_home_rules(world, ufr=0.028),
    )


SLOW_STRESSES = {"crisis": crisis, "inflation": inflation}
STRESS_YEARS = {"crisis": 2, "inflation": 1}
PLAN = Plan(
    single_premium=90e6,
    new_policies=[*((float(year), 5e6) for year in range(1, 13)), (20.0, 70e6), (1.0, -4e6), (2.0, -4e6)],
    volumes=[0.5, 1.0, 1.2, 1.3],
    dividends=[15e6, 20e6, 400e6, 25e6],
    lowest_ratio=1.2,
    mix=[
        (0.45, _bond("new state", 15.0, 1e-6, 0.0, "eea-government", ""), 0.002),
        (0.3, _bond("new corporate", 7.0, 1e-6, 0.03, "corporate", "BBB"), 0.011),
        (0.1, _share("new shares", 1e-6, "type-1"), 0.0),
        (0.1, _share("new property", 1e-6, "", kind="property", curve="HOUSES"), 0.0),
        (0.05, Holding("new cash", "asset", "cash", None, 1.0), 0.0),
    ],
    default_rates={2: 0.0006, 3: 0.002, None: 0.005},
    share_of_spread=0.3,
    yields={"equity": 0.03, "property": 0.04},
    typed={"life": [64e6, 66e6, 69e6, 73e6]},
)
PLAN_SETTINGS = {
    "new_business": {
        "single_premium": 90e6,
        "premiums": {"1:2": 4e6},
        "benefits": {"1:12": 5e6, "20Y": 70e6},
        "volumes": ["50%", "100%", "120%", "130%"],
    },
    "dividends": {"amounts": PLAN.dividends, "lowest_ratio": "120%"},
    "charges": PLAN.typed,
    "mix": [
        {"share": "45%", "kind": "bond", "class": "eea-government", "term": 15, "spread": "20bp"},
        {"share": "30%", "kind": "bond", "class": "corporate", "rating": "BBB", "term": 7}
        | {"spread": "110bp", "coupon": "3%", "follows": "CREDIT"},
        {"share": "10%", "kind": "equity", "class": "type-1", "follows": "ACME"},
        {"share": "10%", "kind": "property", "follows": "HOUSES"},
        {"share": "5%", "kind": "cash"},
    ],
    "defaults": {"by_rating": {"A": "6bp", "BBB": "20bp", "unrated": "50bp"}, "share_of_spread": "30%"},
    "yields": {"equity": "3%", "property": "4%"},
    "stresses": STRESS_YEARS,
    "stress_paths": 0,
}


def solvency_settings():
    typed = asdict(TYPED) | {"tax_rate": f"{TYPED.tax_rate:.0%}"}
    volumes = {name: typed.pop(name) for name in _VOLUMES}
    return typed | {"volumes": volumes, "plan": PLAN_SETTINGS}
