"""A run's few most important figures: to list runs, and to compare two."""

from typing import NamedTuple

from curvecast.results._run_view import RunView
from curvecast.results._scenarios import SOLVENCY_LEVEL
from curvecast.schemas import Horizon
from curvecast.schemas.results import (
    BALANCE_SHEET,
    BREACHES,
    MOVEMENT,
    RISK,
    RUN,
    SOLVENCY,
    STRESSES,
    Measure,
    SheetItem,
    units,
)

KEY_FIGURE_TABLES = (RUN, BALANCE_SHEET, SOLVENCY, RISK)  # all that `key_figures` reads
_VALUE_AT_RISK = "value_at_risk_"  # and then the horizon
_MEASURE_WORDS = {
    Measure.OWN_FUNDS: "own funds",
    Measure.RISK_MARGIN: "risk margin",
    Measure.CHARGE: "interest-rate charge",
    Measure.REQUIREMENT: "capital requirement",
    Measure.SOLVENCY_RATIO: "solvency ratio",
}


class Quantity(NamedTuple):
    value: float
    unit: units.Unit = units.MONEY


def key_figures(results: RunView) -> dict[str, float]:
    """The balance sheet, solvency under the rules in force, and the headline model's 99.5% value at risk.

    The names are columns of `curvecast runs` and of a backfill's summary, such as `value_at_risk_12m`.
    """
    sheet = results.balance_sheet.rows
    figures = {item.replace(" ", "_"): value for item, value in zip(sheet["item"], sheet["value"], strict=True)}
    if results.has(SOLVENCY):
        figures |= results.solvency_in_force.drop("regime").to_dict()
    if results.has(RISK):
        for horizon in results.risk.horizons(results.headline_model):
            figures[_VALUE_AT_RISK + horizon] = results.risk.value_at_risk(results.headline_model, horizon)
    return figures


def value_at_risk_horizon(key_figure: str) -> str | None:
    """The horizon of a key figure that is a value at risk; None for any other."""
    return key_figure.removeprefix(_VALUE_AT_RISK) if key_figure.startswith(_VALUE_AT_RISK) else None


def main_figures(results: RunView) -> dict[str, Quantity]:
    """What a board reads, by its name in words."""
    figures = _balance_sheet_figures(results)
    if results.has(SOLVENCY):
        figures |= _solvency_figures(results)
    if results.has(RISK):
        figures |= _risk_figures(results)
    if results.has(STRESSES):
        figures["loss in the worst stress"] = Quantity(results.stresses.rows["loss"].max())
    if results.has(BREACHES):
        for row in results.breaches.rows.itertuples():
            name = f"chance of falling below {row.threshold} by year {row.year}"
            figures[name] = Quantity(row.by_year_end_share, units.SHARE)
    if results.has(MOVEMENT):
        for row in results.movement.rows.itertuples():
            figures[f"own funds in the monthly change, step '{row.step}'"] = Quantity(row.own_funds)
    return figures


def _balance_sheet_figures(results: RunView) -> dict[str, Quantity]:
    figures = {row.item: Quantity(row.value) for row in results.balance_sheet.rows.itertuples()}
    if results.has(SOLVENCY):
        # The two tables' own funds differ in a run of the first release.
        figures["own funds in the balance sheet"] = figures.pop(SheetItem.OWN_FUNDS)
    return figures


def _solvency_figures(results: RunView) -> dict[str, Quantity]:
    figures = {}
    for regime in results.solvency.regimes:
        row = results.solvency.at(regime)
        under = "" if regime == results.regime else f" under {regime}"
        for measure, words in _MEASURE_WORDS.items():
            unit = units.SOLVENCY_RATIO if measure == Measure.SOLVENCY_RATIO else units.MONEY
            figures[words + under] = Quantity(row[measure], unit)
    return figures


def _risk_figures(results: RunView) -> dict[str, Quantity]:
    figures = {}
    for row in results.risk.where(model=results.headline_model, level=SOLVENCY_LEVEL).itertuples():
        horizon = Horizon.parse(row.horizon)
        figures[f"99.5% value at risk over {horizon}"] = Quantity(row.value_at_risk)
        figures[f"99.5% expected shortfall over {horizon}"] = Quantity(row.expected_shortfall)
    return figures
