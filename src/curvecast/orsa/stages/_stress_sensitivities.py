"""The solvency ratio when one thing moves at a time."""

from collections.abc import Iterator
from dataclasses import replace

import numpy as np
import pandas as pd

from curvecast.instruments import with_all_columns
from curvecast.market import Scenario
from curvecast.orsa._results import Results
from curvecast.orsa.stages._stress_test import StressTest
from curvecast.schemas.results import RATIO_SENSITIVITIES
from curvecast.valuation import SolvencyPosition

_WORST_STEP = 6
_GOVERNMENTS = ("eea-government", "other-government")

_Named = Iterator[tuple[str, Scenario]]


def ratio_sensitivities(test: StressTest) -> Results:
    """The table `ratio_sensitivities`. A move of something that the portfolio does not hold has no row."""
    scenarios = [*_of_rates(test), *_of_spreads(test), *_of_prices(test), *_of_lapses(test), *_of_parameters(test)]
    positions = {"today": test.today}
    positions |= {name: test.valuation.assessment.after(scenario) for name, scenario in scenarios}
    if (downgraded := _after_downgrade(test)) is not None:
        positions["all ratings one step lower"] = downgraded
    figures = {
        "sensitivity": list(positions),
        "place": np.arange(len(positions)),
        "own_funds": [position.own_funds.item() for position in positions.values()],
        "requirement": [position.requirement.item() for position in positions.values()],
        "solvency_ratio": [position.ratio.item() for position in positions.values()],
    }
    table = pd.DataFrame(figures)
    table["own_funds_change"] = table["own_funds"] - test.today.own_funds.item()
    table["ratio_change"] = table["solvency_ratio"].replace([np.inf, -np.inf], np.nan) - test.today.ratio.item()
    return Results({RATIO_SENSITIVITIES.name: table.replace({"ratio_change": {np.inf: np.nan, -np.inf: np.nan}})})


def _of_rates(test: StressTest) -> _Named:
    size = test.settings.sensitivities.rates
    for change in (size, -size) if size and test.reach.discounted_currencies else ():
        yield f"interest rates {_in_points(change)}", Scenario.of_all_curves(np.ones(1), np.array([[change]]))


def _of_spreads(test: StressTest) -> _Named:
    sizes = test.settings.sensitivities
    held = test.reach.by_grade
    governments = [grade for grade in held if grade.holding_class in _GOVERNMENTS]
    others = [grade for grade in held if grade not in governments]
    name_of_others = "corporate spreads"
    if test.reach.without_class:
        name_of_others = "spreads of corporate bonds and of those without a class"
    for name, grades, size in (
        (name_of_others, others, sizes.spreads),
        ("government spreads", governments, sizes.government_spreads),
    ):
        if grades and size:
            yield f"{name} {_in_points(size)}", Scenario(credit=dict.fromkeys(grades, np.array([size])))


def _of_prices(test: StressTest) -> _Named:
    sizes = test.settings.sensitivities
    market = test.valuation.sheet.market
    if test.reach.has_shares and sizes.equity:
        ratios = dict.fromkeys(("shares", "funds"), np.array([1 - sizes.equity]))
        yield f"shares {_in_percent(-sizes.equity)}", Scenario(asset_prices=ratios)
    if test.reach.has_property and sizes.property:
        ratios = {"property": np.array([1 - sizes.property])}
        yield f"property {_in_percent(-sizes.property)}", Scenario(asset_prices=ratios)
    for code in market.foreign:
        for change in (
            (sizes.currencies, -sizes.currencies) if code in test.reach.currencies and sizes.currencies else ()
        ):
            ratios = {market.exchange_rate_name(code): np.array([1 + change])}
            yield f"{code} {_in_percent(change)}", Scenario(prices=ratios)


def _of_lapses(test: StressTest) -> _Named:
    size = test.settings.sensitivities.lapses
    for change in (size, -size) if size and test.reach.has_lapses else ():
        yield f"lapse rates {_in_percent(change)}", Scenario(lapse_ratio=1 + change)


def _of_parameters(test: StressTest) -> _Named:
    """In every currency in which there are liabilities."""
    market = test.valuation.sheet.market
    owed_in = [own for own in (market, *market.foreign.values()) if own.currency in test.reach.liability_currencies]
    fall = test.settings.sensitivities.ufr
    if owed_in and fall:
        yield f"UFR {_in_points(-fall)}", Scenario(ufr_changes={own.currency: -fall for own in owed_in})
    to_zero = {own.currency: -own.regime.parameters.va for own in owed_in if own.regime.parameters.va}
    if to_zero:
        yield "VA to zero", Scenario(va_changes=to_zero)


def _after_downgrade(test: StressTest) -> SolvencyPosition | None:
    """Every rated holding is one credit quality step worse, at an unchanged price. None if nothing is rated."""
    portfolio = with_all_columns(test.valuation.portfolio)
    if not test.settings.sensitivities.downgrade or portfolio["rating"].isna().all():
        return None
    downgraded = portfolio.assign(rating=(portfolio["rating"] + 1).clip(upper=_WORST_STEP))
    return replace(test.valuation, portfolio=downgraded).assessment.today()


def _in_points(change: float) -> str:
    return f"{1e4 * change:+g} bp"


def _in_percent(change: float) -> str:
    return f"{100 * change:+g}%"
