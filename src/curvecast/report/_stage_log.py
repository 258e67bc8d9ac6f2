"""The main figures of a stage's tables in a few words each, for a run's log."""

from collections.abc import Callable

from curvecast.report.render._formats import written
from curvecast.report.sections._wording import rules_name
from curvecast.results import SOLVENCY_LEVEL, RunView, SheetItem, Step, Tables, units
from curvecast.schemas.results import (
    BALANCE_SHEET,
    COMPONENTS,
    FORECASTS,
    MARTINGALE_TESTS,
    MOVEMENT,
    OWN_FUNDS_COVERAGE,
    RISK,
    SCOREBOARD,
    SOLVENCY,
    STRESSES,
)

_NAIVE_MODEL = "random-walk"


def stage_phrases(tables: Tables) -> list[str]:
    """A phrase for each table that has a main figure. Amounts are in the portfolio's own unit."""
    results = RunView(tables)
    phrases = [phrase(results) for name, phrase in _PHRASES.items() if name in tables and len(tables[name])]
    return [phrase for phrase in phrases if phrase]


def _balance_sheet(results: RunView) -> str:
    sides = (SheetItem.ASSETS, SheetItem.LIABILITIES)
    return ", ".join(f"{side} {results.balance_sheet.value(side):,.0f}" for side in sides)


def _solvency(results: RunView) -> str:
    """Each regime by its name, since one stage's tables need not say which is in force."""
    return "; ".join(
        f"own funds {row.own_funds:,.0f}, solvency ratio {written(row.solvency_ratio, units.SOLVENCY_RATIO)} "
        f"under the {rules_name(row.regime)}"
        for row in results.solvency.rows.itertuples()
    )


def _risk(results: RunView) -> str:
    rows = results.risk.where(level=SOLVENCY_LEVEL).itertuples()
    return ", ".join(f"99.5% value at risk {row.value_at_risk:,.0f} over {row.horizon}" for row in rows)


def _stresses(results: RunView) -> str:
    worst = results.stresses.worst
    return f"of {len(results.stresses.rows)} stresses, {worst['scenario']} loses most, {worst['loss']:,.0f}"


def _movement(results: RunView) -> str:
    before = results.movement.at(Step.LAST_MONTH)["own_funds"]
    after = results.movement.at(Step.THIS_MONTH)["own_funds"]
    return f"own funds went from {before:,.0f} to {after:,.0f}"


def _components(results: RunView) -> str:
    shares = [written(share, units.SHARE) for share in results.components.rows["variance_share"]]
    return f"the first components explain {', '.join(shares)} of the variance"


def _martingale_tests(results: RunView) -> str:
    tests = results.martingale_tests
    return f"of {len(tests.rows)} martingale tests, the worst is {tests.largest_miss:,.1f} standard errors off"


def _forecasts(results: RunView) -> str:
    forecasts = results.forecasts.rows
    return f"{len(forecasts):,} forecasts from {forecasts['origin'].nunique():,} origins"


def _scoreboard(results: RunView) -> str:
    board = results.scoreboard.rows
    rivals = board[board["model"] != _NAIVE_MODEL].dropna(subset="crps_ratio")
    scores = [f"{row.model} {row.crps_ratio:,.2f} at {row.horizon}" for row in rivals.itertuples()]
    return f"CRPS as a ratio to the random walk's: {', '.join(scores)}" if scores else ""


def _own_funds_coverage(results: RunView) -> str:
    return ", ".join(
        f"{row.model} at {row.horizon} and 99.5% was exceeded at {row.exceedances} of {row.origins} origins"
        for row in results.table(OWN_FUNDS_COVERAGE).where(level=SOLVENCY_LEVEL).itertuples()
    )


_PHRASES: dict[str, Callable[[RunView], str]] = {
    BALANCE_SHEET.name: _balance_sheet,
    SOLVENCY.name: _solvency,
    RISK.name: _risk,
    STRESSES.name: _stresses,
    MOVEMENT.name: _movement,
    COMPONENTS.name: _components,
    MARTINGALE_TESTS.name: _martingale_tests,
    FORECASTS.name: _forecasts,
    SCOREBOARD.name: _scoreboard,
    OWN_FUNDS_COVERAGE.name: _own_funds_coverage,
}
