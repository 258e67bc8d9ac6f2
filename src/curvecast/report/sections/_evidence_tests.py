"""The tests behind the scoreboard: of each model's intervals, and of one model against another."""

import pandas as pd

from curvecast.report.render._blocks import Table
from curvecast.report.render._formats import horizon_words
from curvecast.report.render._tables import Shown, table
from curvecast.results import (
    Loss,
    RunView,
    Standing,
    count_rejections,
    count_traffic_lights,
    mean_capital,
    mean_rate_miss,
    units,
)
from curvecast.schemas.results import COMPARISON, COVERAGE, JOINT_TESTS, SUB_PERIODS, TAIL_TESTS

_TESTS = [  # the table, its column of p-values, and the heading
    (COVERAGE, "binomial_p", "Binomial"),
    (COVERAGE, "newey_west_p", "Newey-West"),
    (COVERAGE, "independence_p", "Indep."),
    (COVERAGE, "conditional_coverage_p", "Cond. coverage"),
    (COVERAGE, "weibull_p", "Weibull"),
    (TAIL_TESTS, "shortfall_p", "Shortfall"),
    (JOINT_TESTS, "ljung_box_p", "Ljung-Box"),
    (JOINT_TESTS, "split_p", "Split sample"),
]
_LOSS_NAMES = {Loss.SQUARED_ERROR: "mean", Loss.INTERVAL_SCORE_99: "99% interval"}


def rejections_table(results: RunView, horizon: str) -> Table:
    """How many of each model's tests reject at 5%, over its series and intervals."""
    columns: dict[Shown, pd.Series] = {}
    for declared, p_value, heading in _TESTS:
        counts = count_rejections(results.table(declared).where(horizon=horizon), p_value)
        columns[Shown(heading, units.TEXT)] = _with_slashes(counts)
    tail_tests = results.table(TAIL_TESTS).where(horizon=horizon)
    coverage = results.table(COVERAGE).where(horizon=horizon)
    columns[Shown("Basel green/ yellow/red", units.TEXT)] = _with_slashes(count_traffic_lights(tail_tests))
    columns[Shown("Mean 99% move", units.RETURN.with_digits(2))] = mean_capital(tail_tests)
    columns[Shown("Mean miss, bp", units.RATE_CHANGE)] = mean_rate_miss(coverage)

    rows = pd.DataFrame({shown.heading: cells for shown, cells in columns.items()})
    rows = rows.drop(index=results.scoreboard.models_with(Standing.SKIPPED, horizon))
    headings = {"model": Shown("Model", units.TEXT)} | {shown.heading: shown for shown in columns}
    caption = f"Every test at {horizon_words(horizon)}: rejections at the 5% level"
    return table(caption, rows.reset_index(names="model"), None, headings, folded=True)


def _with_slashes(counts: pd.DataFrame) -> pd.Series:
    return counts.astype(str).agg("/".join, axis="columns")


def comparison_table(results: RunView, horizon: str) -> Table:
    """A row per model, with the tests of each loss and the record of each decade side by side."""
    columns = {}
    headings = {"model": Shown("Model", units.TEXT)}
    for loss, loss_name in _LOSS_NAMES.items():
        tests = results.table(COMPARISON).where(horizon=horizon, loss=loss).set_index("model")
        labels = {"diebold_mariano": f"DM, {loss_name}", "diebold_mariano_p": "p", "confidence_set_p": "MCS p"}
        for name, label in labels.items():
            columns[f"{name} of {loss}"] = tests[name]
            headings[f"{name} of {loss}"] = Shown(label, COMPARISON.columns[name].unit)
    rows = pd.DataFrame(columns)
    for decade, periods in results.table(SUB_PERIODS).where(horizon=horizon).groupby("decade"):
        rows[f"{decade}s"] = periods.set_index("model")["rmse_ratio"]
        headings[f"{decade}s"] = Shown(f"RMSE ratio, {decade}s", SUB_PERIODS.columns["rmse_ratio"].unit)
    caption = (
        f"Against the random walk at {horizon_words(horizon)}: a negative Diebold-Mariano (DM) statistic is better, "
        "and the 90% model confidence set (MCS) holds p-values from 0.10. A test is left blank on under six outcomes "
        "that do not overlap, and for a model that is not ranked"
    )
    return table(caption, rows.reset_index(names="model"), None, headings, folded=True)
