"""The main figures of a stage's tables in a few words each, for a run's log."""

from collections.abc import Callable

import pandas as pd

from curvecast.report.render._blocks import Tables, fixed, percent, ratio, where


def stage_phrases(tables: Tables) -> list[str]:
    """A phrase for each table that has a main figure. Amounts are in the portfolio's own unit."""
    phrases = [phrase(tables[name]) for name, phrase in _PHRASES.items() if name in tables and len(tables[name])]
    return [phrase for phrase in phrases if phrase]


def _balance_sheet(table: pd.DataFrame) -> str:
    values = table.set_index("item")["value"]
    return f"assets {values['assets']:,.0f}, liabilities {values['liabilities']:,.0f}"


def _solvency(table: pd.DataFrame) -> str:
    today = table.iloc[0]
    return f"own funds {today['own_funds']:,.0f}, solvency ratio {ratio(today['solvency_ratio'])}"


def _risk(table: pd.DataFrame) -> str:
    rows = where(table, level=0.995).itertuples()
    return ", ".join(f"99.5% value at risk {row.value_at_risk:,.0f} over {row.horizon}" for row in rows)


def _stresses(table: pd.DataFrame) -> str:
    worst = table.sort_values("loss", ascending=False).iloc[0]
    return f"of {len(table)} stresses, {worst['scenario']} loses most, {worst['loss']:,.0f}"


def _movement(table: pd.DataFrame) -> str:
    own_funds = table["own_funds"]
    return f"own funds went from {own_funds.iloc[0]:,.0f} to {own_funds.iloc[-1]:,.0f}"


def _components(table: pd.DataFrame) -> str:
    first = table["variance_share"].head(3)
    return f"the first components explain {', '.join(map(percent(1), first))} of the variance"


def _martingale_tests(table: pd.DataFrame) -> str:
    worst = table["standard_errors_off"].abs().max()
    return f"of {len(table)} martingale tests, the worst is {fixed(1)(worst)} standard errors off"


def _forecasts(table: pd.DataFrame) -> str:
    return f"{len(table):,} forecasts from {table['origin'].nunique():,} origins"


def _scoreboard(table: pd.DataFrame) -> str:
    rivals = table[table["model"] != "random-walk"].dropna(subset="crps_ratio")
    scores = [f"{row.model} {fixed(2)(row.crps_ratio)} at {row.horizon}" for row in rivals.itertuples()]
    return f"CRPS as a ratio to the random walk's: {', '.join(scores)}" if scores else ""


def _own_funds_coverage(table: pd.DataFrame) -> str:
    return ", ".join(
        f"{row.model} at {row.horizon} and 99.5% was exceeded at {row.exceedances} of {row.origins} origins"
        for row in where(table, level=0.995).itertuples()
    )


_PHRASES: dict[str, Callable[[pd.DataFrame], str]] = {
    "balance_sheet": _balance_sheet,
    "solvency": _solvency,
    "risk": _risk,
    "stresses": _stresses,
    "movement": _movement,
    "components": _components,
    "martingale_tests": _martingale_tests,
    "forecasts": _forecasts,
    "scoreboard": _scoreboard,
    "own_funds_coverage": _own_funds_coverage,
}
