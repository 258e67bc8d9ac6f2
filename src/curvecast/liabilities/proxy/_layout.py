"""Which points a design holds."""

import re
from collections.abc import Iterable, Mapping, Sequence
from datetime import date
from itertools import islice
from typing import NamedTuple

import numpy as np

from curvecast._numeric import Floats, Ints
from curvecast.errors import InputError
from curvecast.liabilities.proxy._box import PARALLEL_REACH, Box
from curvecast.liabilities.proxy._design import LEAST_FITTING_POINTS, TAIL, Design, Role
from curvecast.liabilities.proxy._points import Driver, MarketPoints
from curvecast.market import MarketState, Scenario
from curvecast.regulation import CapitalParameters

_VALIDATION_SHARE = 0.2
_LEAST_VALIDATION = 12
_POINTS_A_DRIVER = 2
_CAPITAL_QUANTILE = 0.005
_TAIL_REACH = 3.0  # tail points lie from a third of that probability to three times it
_GOLDEN_RATIO = (1 + 5**0.5) / 2
_LONG_RATES = slice(9, 20)  # 10 to 20 years
_TRIES_A_POINT = 20


class _Point(NamedTuple):
    role: Role
    label: str
    market: MarketPoints  # one row


class Outlook(NamedTuple):
    """What a design must cover."""

    year: Scenario  # the one-year scenarios
    own_funds: Floats  # (scenarios,), of the balance sheet without the book
    stresses: Mapping[str, Scenario]  # single ones, each of which becomes a point
    other_stresses: Sequence[Scenario]  # these only widen the box


def lay_out(
    count: int,
    day: date,
    markets: Sequence[MarketState],
    drivers: Sequence[Driver],
    shocks: Mapping[str, MarketState],
    outlook: Outlook,
    rng: np.random.Generator,
) -> Design:
    """`count` points: the base, the standard formula's shocks, the stresses, Sobol points and validation points.

    `markets` holds today's under each regime, that in force first. `shocks` are those of `shocked_markets`.
    """
    today = markets[0]
    parallel = {
        f"parallel-{word}": Scenario.of_all_curves(np.ones(1), np.array([[move]]))
        for word, move in (("down", -PARALLEL_REACH), ("up", PARALLEL_REACH))
    }
    stresses = {f"stress-{name}": scenario for name, scenario in outlook.stresses.items()} | parallel
    named = [(Role.BASE, "base", today), *((Role.SHOCK, label, market) for label, market in shocks.items())]
    named += [(Role.FIT, label, today.after(scenario)) for label, scenario in stresses.items()]
    fixed = [_Point(role, _plain(label), MarketPoints.of(market, drivers)) for role, label, market in named]
    fixed = [point for point in fixed if point.market.is_valued.all()]

    for_validation = max(round(_VALIDATION_SHARE * count), _LEAST_VALIDATION)
    least_fitting = len(fixed) + LEAST_FITTING_POINTS + _POINTS_A_DRIVER * len(drivers)
    if count - for_validation < least_fitting:
        least = max(least_fitting + _LEAST_VALIDATION, int(np.ceil(least_fitting / (1 - _VALIDATION_SHARE))))
        raise InputError(f"--points {count}: these risk factors need at least {least}, and 300 is usual. Ask for more.")
    box = Box.around(markets, drivers, outlook.year, [*stresses.values(), *outlook.other_stresses])
    filling = _valued(box.points(rng), count - for_validation - len(fixed))
    points = [*fixed, *(_Point(Role.FIT, "", market) for market in filling)]
    points += _validation(for_validation, box, outlook, rng)
    roles, labels, rows = zip(*points, strict=True)
    return Design.of(day, MarketPoints.joined(rows), roles, labels)


def shocked_markets(
    markets: Sequence[MarketState], drivers: Sequence[Driver], parameters: CapitalParameters, equity_class: str
) -> dict[str, MarketState]:
    """By label, today's market under the other regime, and after each shock that moves the curves or a driver.

    `markets` holds today's under each regime, that in force first. `parameters` are its standard formula's.
    """
    today = markets[0]
    shocked = {}
    for market in markets:
        if market is not today:
            shocked[market.rulebook.name] = market
        shocked[f"{market.rulebook.name}-up"] = market.after_shock("up")
        shocked[f"{market.rulebook.name}-down"] = market.after_shock("down")
    adjustment = parameters.within_limit(today.symmetric_adjustment)
    falls = {
        "shares": parameters.equity_fall(equity_class, adjustment),
        "funds": parameters.equity_fall("type-2", adjustment),
        "property": np.asarray(parameters.property_fall),
    }
    for kind, fall in falls.items():
        if any(driver.kind == kind for driver in drivers):
            shocked[kind] = today.after(Scenario(asset_prices={kind: np.asarray(1 - fall)}))
    for code in today.foreign:
        name = today.exchange_rate_name(code)
        if Driver("exchange rate", name) in drivers:
            size = parameters.currency_shock(today.currency, code)
            shocked[f"{code}-rises"] = today.after(Scenario(prices={name: np.asarray(1 + size)}))
            shocked[f"{code}-falls"] = today.after(Scenario(prices={name: np.asarray(1 - size)}))
    return shocked


def _validation(count: int, box: Box, outlook: Outlook, rng: np.random.Generator) -> list[_Point]:
    """A fifth fill the box, a fifth are any scenarios, and the rest are scenarios near the capital quantile.

    Which tail hurts is not known before the book is valued. So they lie in both tails of long rates, and in both tails
    of the own funds that the other positions give.
    """
    scenarios = MarketPoints.of(box.markets[0].after(outlook.year), box.drivers)
    usable = np.flatnonzero(scenarios.is_valued & np.isfinite(outlook.own_funds))
    if len(usable) < 2 * count:
        raise InputError(
            f"paths: {len(usable):,} one-year scenarios have a curve, too few to choose {count} validation points "
            "from. Set more paths, or ask for fewer --points."
        )
    ordinary = count // 5
    long_rates = scenarios.liability[usable, _LONG_RATES].mean(axis=1)
    own_funds = outlook.own_funds[usable]
    measures = [long_rates, -long_rates, own_funds, -own_funds] if np.ptp(own_funds) > 0 else [long_rates, -long_rates]
    in_turn = np.column_stack([_around_the_quantile(measure, count) for measure in measures]).ravel()
    tail = list(dict.fromkeys(usable[in_turn].tolist()))[: count - 2 * ordinary]
    others = rng.choice(np.setdiff1d(usable, tail), ordinary, replace=False)
    return [
        *(_Point(Role.VALIDATION, "", market) for market in _valued(box.points(rng), ordinary)),
        *(_Point(Role.VALIDATION, "", scenarios.rows(np.array([row]))) for row in others),
        *(_Point(Role.VALIDATION, TAIL, scenarios.rows(np.array([row]))) for row in tail),
    ]


def _around_the_quantile(measure: Floats, count: int) -> Ints:
    """Scenarios whose ranks spread around the measure's lower capital quantile; then all, from the lowest."""
    evenly = (0.5 + np.arange(count) * _GOLDEN_RATIO) % 1  # the first few of them are evenly spread too
    ranks = len(measure) * _CAPITAL_QUANTILE * _TAIL_REACH ** (2 * evenly - 1)
    ordered = np.argsort(measure, kind="stable")
    return np.concatenate([ordered[ranks.astype(np.int64)], ordered])


def _valued(points: Iterable[MarketPoints], count: int) -> list[MarketPoints]:
    """The first so many to which the rules give a curve."""
    tried = islice(points, _TRIES_A_POINT * count)
    found = list(islice((point for point in tried if point.is_valued.all()), count))
    if len(found) < count:
        raise InputError("The regulatory curve cannot be extrapolated at most points. Set regulation.alpha higher.")
    return found


def _plain(label: str) -> str:
    """A label that can stand in a file's name."""
    return re.sub(r"[^A-Za-z0-9]+", "-", label).strip("-")
