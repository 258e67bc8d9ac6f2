"""Which points a design holds."""

import re
from collections.abc import Iterable, Iterator, Mapping, Sequence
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
_POINTS_A_DRIVER = 4
_CAPITAL_QUANTILE = 0.005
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
    outlook: Outlook,
    parameters: CapitalParameters,
    rng: np.random.Generator,
) -> Design:
    """`count` points: the base, the standard formula's shocks, the stresses, Sobol points and validation points.

    `markets` holds today's under each regime, that in force first. `parameters` are its standard formula's.
    """
    today = markets[0]
    parallel = {
        f"parallel-{word}": Scenario.of_all_curves(np.ones(1), np.array([[move]]))
        for word, move in (("down", -PARALLEL_REACH), ("up", PARALLEL_REACH))
    }
    stresses = {f"stress-{name}": scenario for name, scenario in outlook.stresses.items()} | parallel
    named = [(Role.BASE, "base", today), *_shocks(markets, drivers, parameters)]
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


def _shocks(
    markets: Sequence[MarketState], drivers: Sequence[Driver], parameters: CapitalParameters
) -> Iterator[tuple[Role, str, MarketState]]:
    today = markets[0]
    for market in markets:
        if market is not today:
            yield Role.SHOCK, market.rulebook.name, market
        yield Role.SHOCK, f"{market.rulebook.name}-up", market.after_shock("up")
        yield Role.SHOCK, f"{market.rulebook.name}-down", market.after_shock("down")
    kinds = {driver.kind for driver in drivers}
    if kinds & {"shares", "funds"}:
        ratio = np.asarray(1 - parameters.equity_fall("type-1", parameters.within_limit(today.symmetric_adjustment)))
        yield Role.SHOCK, "equity", today.after(Scenario(asset_prices={"shares": ratio, "funds": ratio}))
    if "property" in kinds:
        ratio = np.asarray(1 - parameters.property_fall)
        yield Role.SHOCK, "property", today.after(Scenario(asset_prices={"property": ratio}))
    for code in today.foreign:
        name = today.exchange_rate_name(code)
        if Driver("exchange rate", name) in drivers:
            size = parameters.currency_shock(today.currency, code)
            for word, ratio in (("rises", np.asarray(1 + size)), ("falls", np.asarray(1 - size))):
                yield Role.SHOCK, f"{code}-{word}", today.after(Scenario(prices={name: ratio}))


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
    in_turn = np.column_stack([_nearest_the_quantile(measure) for measure in measures]).ravel()
    tail = list(dict.fromkeys(usable[in_turn].tolist()))[: count - 2 * ordinary]
    others = rng.choice(np.setdiff1d(usable, tail), ordinary, replace=False)
    return [
        *(_Point(Role.VALIDATION, "", market) for market in _valued(box.points(rng), ordinary)),
        *(_Point(Role.VALIDATION, "", scenarios.rows(np.array([row]))) for row in others),
        *(_Point(Role.VALIDATION, TAIL, scenarios.rows(np.array([row]))) for row in tail),
    ]


def _nearest_the_quantile(measure: Floats) -> Ints:
    """All scenarios, from the one whose rank is nearest the measure's lower capital quantile."""
    distances = np.abs(np.arange(len(measure)) - _CAPITAL_QUANTILE * len(measure))
    return np.argsort(measure, kind="stable")[np.argsort(distances, kind="stable")]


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
