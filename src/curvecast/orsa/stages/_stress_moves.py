"""What each stress moves, and what each of its risks would lose alone."""

from collections.abc import Iterator, Mapping
from typing import NamedTuple

import numpy as np
import pandas as pd

from curvecast._numeric import Floats
from curvecast.instruments import kinds_in
from curvecast.market import CreditGrade, MarketState, Scenario
from curvecast.orsa.stages._risks import TOGETHER
from curvecast.orsa.stages._stress_test import Stresses, StressTest
from curvecast.regulation import StandardFormula
from curvecast.schemas import format_tenor
from curvecast.schemas.results import MoveKind

_TENORS = np.array([1.0, 5.0, 10.0, 20.0, 30.0])  # at which a curve's move is listed


class _Move(NamedTuple):
    factor: str
    kind: MoveKind
    change: float
    level: float = np.nan  # afterwards, for a regulatory parameter


def move_table(test: StressTest, stresses: Stresses) -> pd.DataFrame:
    """`scenario, factor, kind, change, level`: a row for everything that a stress moves."""
    rows = [
        (name, move.factor, move.kind.value, move.change, move.level)
        for name, scenario in stresses.each()
        for moves_of in (_of_rates, _of_prices, _of_lapses, _of_parameters)
        for move in moves_of(scenario, test)
    ]
    return pd.DataFrame(rows, columns=["scenario", "factor", "kind", "change", "level"])


def loss_table(test: StressTest, stresses: Stresses) -> pd.DataFrame:
    """`scenario, risk, loss`: the fall in own funds if one risk alone moved. A stress's rows add up to its loss."""
    tables = []
    for names, batch in stresses.named_batches():
        alone = {risk: test.loss_after(part) for risk, part in _by_risk(batch, test).items()}
        losses = pd.DataFrame(alone, index=names, dtype=np.float64)
        losses[TOGETHER] = test.loss_after(batch) - losses.sum(axis="columns")
        tables.append(losses.rename_axis(index="scenario", columns="risk").stack().rename("loss").reset_index())
    return pd.concat(tables, ignore_index=True)


def _of_rates(scenario: Scenario, test: StressTest) -> Iterator[_Move]:
    market = test.valuation.sheet.market
    for own in (market, *market.foreign.values()):
        move = scenario.move_of(own.discount)
        if move and own.has_rates and move.changes.any():
            for tenor, change in zip(_TENORS, move.at(_TENORS)[0], strict=True):
                yield _Move(f"{own.currency} {format_tenor(tenor)}".strip(), MoveKind.RATE, change)


def _of_prices(scenario: Scenario, test: StressTest) -> Iterator[_Move]:
    """Spreads, prices and exchange rates. Of the bonds and the kinds, only those that are held."""
    exchange_rates = _exchange_rates(test.valuation.sheet.market)
    moves = [_Move(name, MoveKind.SPREAD, change.item()) for name, change in scenario.spreads.items()]
    moves += _of_grades({grade: change for grade, change in scenario.credit.items() if grade in test.reach.by_grade})
    for name, ratio in scenario.prices.items():
        moves.append(
            _Move(name, MoveKind.EXCHANGE_RATE if name in exchange_rates else MoveKind.PRICE, ratio.item() - 1)
        )
    for risk, ratio in scenario.asset_prices.items():
        if risk in test.reach.price_risks:
            moves.append(_Move(f"all {risk}", MoveKind.PRICE, ratio.item() - 1))
    return (move for move in moves if abs(move.change) > 1e-12)


def _of_grades(credit: Mapping[CreditGrade, Floats]) -> Iterator[_Move]:
    """The ratings of a class that move alike share a row."""
    for holding_class in dict.fromkeys(grade.holding_class for grade in credit):
        changes = {grade: change.item() for grade, change in credit.items() if grade.holding_class == holding_class}
        by_change: dict[float, list[str]] = {}
        for grade, change in changes.items():
            by_change.setdefault(change, []).append(grade.rating)
        for change, ratings in by_change.items():
            yield _Move(f"{holding_class} {', '.join(ratings)}", MoveKind.SPREAD, change)


def _of_lapses(scenario: Scenario, test: StressTest) -> Iterator[_Move]:
    if scenario.lapse_ratio != 1 and test.reach.has_lapses:
        yield _Move("base lapse rates", MoveKind.LAPSES, scenario.lapse_ratio - 1)


def _of_parameters(scenario: Scenario, test: StressTest) -> Iterator[_Move]:
    market = test.valuation.sheet.market
    for own in (market, *market.foreign.values()):
        today = own.regime.parameters
        if (change := scenario.va_changes.get(own.currency)) is not None:
            yield _Move(f"{own.currency} VA".strip(), MoveKind.PARAMETER, change, today.va + change)
        if (change := scenario.ufr_changes.get(own.currency)) is not None:
            yield _Move(f"{own.currency} UFR".strip(), MoveKind.PARAMETER, change, today.ufr + change)
    if scenario.symmetric_adjustment is not None:
        parameters = StandardFormula(market.rulebook, test.valuation.settings).parameters
        level = float(parameters.within_limit(scenario.symmetric_adjustment))
        yield _Move("symmetric adjustment", MoveKind.PARAMETER, level - float(market.symmetric_adjustment), level)


def _by_risk(scenario: Scenario, test: StressTest) -> dict[str, Scenario]:
    """The parts of a batch, by the name of the risk that each moves."""
    parts = {}
    if scenario.curve_moves:
        parts["interest rates"] = Scenario(scenario.curves, other_curves=scenario.other_curves)
    if scenario.spreads or scenario.credit:
        parts["credit spreads"] = Scenario(spreads=scenario.spreads, credit=scenario.credit)
    risk_of = _risks_of_prices(test)
    for risk in ("shares", "property", "currencies"):
        prices = {name: ratios for name, ratios in scenario.prices.items() if risk_of.get(name) == risk}
        by_kind = {own: ratios for own, ratios in scenario.asset_prices.items() if _listed_as(own) == risk}
        if prices or by_kind:
            parts[risk] = Scenario(prices=prices, asset_prices=by_kind)
    if scenario.lapse_ratio != 1:
        parts["lapses"] = Scenario(lapse_ratio=scenario.lapse_ratio)
    if scenario.va_changes:
        parts["VA"] = Scenario(va_changes=scenario.va_changes)
    if scenario.ufr_changes:
        parts["UFR"] = Scenario(ufr_changes=scenario.ufr_changes)
    return parts


def _risks_of_prices(test: StressTest) -> dict[str, str]:
    """By the name of each price that the portfolio depends on, the risk that it is listed under."""
    portfolio = test.valuation.portfolio
    followed = {
        name: _listed_as(kind.risk)
        for kind, rows in kinds_in(portfolio)
        if kind.follows_price
        for name in kind.price_names(portfolio[rows]).unique()
    }
    return (
        _followed_by_books(test) | followed | dict.fromkeys(_exchange_rates(test.valuation.sheet.market), "currencies")
    )


def _followed_by_books(test: StressTest) -> dict[str, str]:
    """Likewise for the books. One that follows both shares and property does not tell which a series stands for."""
    sheet = test.valuation.sheet
    followed: dict[str, str] = {}
    for book in sheet.books:
        risks = {_listed_as(risk) for risk in test.reach.price_risks if book.follows(risk)}
        if len(risks) == 1:
            followed |= dict.fromkeys(filter(book.follows, sheet.market.prices), risks.pop())
    return followed


def _listed_as(risk: str) -> str:
    return "property" if risk == "property" else "shares"


def _exchange_rates(market: MarketState) -> list[str]:
    return [market.exchange_rate_name(code) for code in market.foreign]
