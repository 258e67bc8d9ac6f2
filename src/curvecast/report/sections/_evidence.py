"""What the backtests say about the models, and what they cannot."""

from functools import partial
from typing import Any

import numpy as np
import pandas as pd

from curvecast.report.render._blocks import (
    Block,
    Format,
    Section,
    Table,
    Tables,
    about,
    day,
    fixed,
    percent,
    span,
    table,
    where,
)
from curvecast.report.render._charts import chart
from curvecast.results import Standing
from curvecast.schemas import Horizon

_LABELS = {Standing.COMPARED: "", Standing.LATE: " (not ranked)", Standing.SKIPPED: " (no verdict)"}
_EFFECTS = {
    Standing.COMPARED: "so all ratios leave them out",
    Standing.LATE: "as it needs a longer history, so it is not ranked",
    Standing.SKIPPED: "so it gets no verdict",
}


def _standing_sentences(board: pd.DataFrame) -> list[str]:
    """Which models lack origins, and what that costs them or the others."""
    if "standing" not in board:
        return []
    lacking = board.assign(lacking=board["skipped_origins"] + board["late_origins"]).query("lacking > 0")
    return [
        f"At {span(row['horizon'])}, {row['model']} lacks {row['lacking']:,} of the origins, "
        f"{_EFFECTS[row['standing']]}."
        for row in lacking.to_dict("records")
    ]


def _models_with(standing: Standing, board: pd.DataFrame) -> list[str]:
    return list(where(board, standing=standing)["model"]) if "standing" in board else []


def scoreboard_table(caption: str, board: pd.DataFrame) -> Table:
    tests = board["coverage_rejected"].astype(str) + " of " + board["coverage_tests"].astype(str)
    shown = board.assign(tests=tests)
    if "standing" in board:  # an older run has none
        shown.loc[board["standing"] == Standing.SKIPPED, ["missed_below_99", "missed_above_99", "tests"]] = np.nan
        shown["model"] = board["model"] + board["standing"].map(_LABELS)
    return table(
        " ".join([f"{caption}.", *sentences]) if (sentences := _standing_sentences(board)) else caption,
        shown,
        horizon=("Horizon", span),
        model=("Model", str),
        origins=("Origins", fixed(0)),
        rmse_ratio=("RMSE ratio", fixed(3)),
        crps_ratio=("CRPS ratio", fixed(3)),
        interval_score_90_ratio=("Interval score ratio, 90%", fixed(3)),
        interval_score_99_ratio=("Interval score ratio, 99%", fixed(3)),
        missed_below_99=("Missed below", percent(1)),
        missed_above_99=("Missed above", percent(1)),
        tests=("Binomial tests rejected", str),
    )


def evidence_section(tables: Tables) -> Section:
    if "scoreboard" not in tables:
        return Section(
            "Model evidence", ["The history is too short for any backtest, so no model has been tested on it."]
        )
    blocks: list[Block] = [
        "Each forecast used only the data known at its origin. Ratios are to the random walk on the origins that "
        "all ranked models share, averaged over the series: under 1 is better. Misses are counted on all of a model's "
        "own origins. The 99% interval should be missed 0.5% of the time on each side. "
        "Coverage is tested at the 5% level for each series and three intervals, so a sound model fails about "
        "one test in twenty."
    ]
    for horizon, board in tables["scoreboard"].groupby("horizon", sort=False):
        caption = (
            f"{span(horizon).capitalize()} ahead, origins from {day(board['first_origin'].min())} to "
            f"{day(board['last_origin'].max())}"
        )
        blocks.append(scoreboard_table(caption, board))
        if (independent := -(-board["origins"].max() // Horizon.parse(horizon).steps)) < 200:
            blocks.append(
                f"These origins hold only about {independent} outcomes that do not overlap. So few can reject a model, "
                "but never confirm a 99.5% quantile."
            )
        scores = where(tables["scores"], horizon=horizon)
        if late := _models_with(Standing.LATE, board):
            blocks.append(_late_table(scores[scores["model"].isin(late)]))
        unjudged = _models_with(Standing.SKIPPED, board)
        blocks += [_tests_table(tables, horizon, unjudged), _comparison_table(tables, horizon)]
        scores = scores[~scores["model"].isin([*late, *unjudged])]
        model = about(tables)["headline_model"]
        forecasts = where(tables["forecasts"], horizon=horizon, model=about(tables)["headline_model"])
        if len(forecasts):
            blocks.append(
                chart(
                    f"{span(horizon).capitalize()} ahead: the record of {model}, and every ranked model by series",
                    partial(_draw, forecasts, scores),
                    panels=2,
                )
            )
    return Section("Model evidence", blocks)


def _late_table(scores: pd.DataFrame) -> Table:
    ratios = {name: (name, "mean") for name in ("rmse_ratio", "crps_ratio", "interval_score_99_ratio")}
    return table(
        "Models that start late, each against the random walk on its own origins: not comparable with other rows",
        scores.groupby("model", sort=False, as_index=False).agg(
            first_origin=("first_origin", "min"), origins=("origins", "max"), **ratios
        ),
        model=("Model", str),
        first_origin=("From", day),
        origins=("Origins", fixed(0)),
        rmse_ratio=("RMSE ratio", fixed(3)),
        crps_ratio=("CRPS ratio", fixed(3)),
        interval_score_99_ratio=("Interval score ratio, 99%", fixed(3)),
    )


def _tests_table(tables: Tables, horizon: str, unjudged: list[str]) -> Table:
    """How many of each model's tests reject at 5%, over its series and intervals."""
    tests = {
        "coverage": {
            "binomial": "Binomial",
            "newey_west": "Newey-West",
            "independence": "Indep.",
            "conditional_coverage": "Cond. coverage",
            "weibull": "Weibull",
        },
        "tail_tests": {"shortfall": "Shortfall"},
        "joint_tests": {"ljung_box": "Ljung-Box", "split": "Split sample"},
    }
    counts, columns = {}, dict[str, tuple[str, Format]]()
    for name, headings in tests.items():
        groups = where(tables[name], horizon=horizon).groupby("model", sort=False)
        for test, heading in headings.items():
            counts[test], columns[test] = (
                groups[f"{test}_p"].agg(lambda p: f"{(p < 0.05).sum()}/{len(p)}"),
                (heading, str),
            )
    tails = where(tables["tail_tests"], horizon=horizon).groupby("model", sort=False)
    counts["lights"] = tails["traffic_light"].agg(
        lambda zones: "/".join(str((zones == zone).sum()) for zone in ("green", "yellow", "red"))
    )
    counts["capital"] = tails["average_capital"].mean()
    counts["miss"] = (
        where(tables["coverage"], horizon=horizon, level=0.99)
        .dropna(subset="tenor")
        .groupby("model")["mean_miss"]
        .mean()
    )
    columns |= {
        "lights": ("Basel green/ yellow/red", str),
        "capital": ("Mean 99% move", percent(2)),
        "miss": ("Mean miss, bp", fixed(1, 1e4)),
    }
    return table(
        f"Every test at {span(horizon)}: rejections at the 5% level",
        pd.DataFrame(counts).drop(index=unjudged).rename_axis("model").reset_index(),
        True,
        model=("Model", str),
        **columns,
    )


def _comparison_table(tables: Tables, horizon: str) -> Table:
    tests = where(tables["comparison"], horizon=horizon).set_index("model")
    mean, interval = where(tests, loss="squared_error"), where(tests, loss="interval_score_99")
    decades = (
        where(tables["sub_periods"], horizon=horizon)
        .pivot(index="model", columns="decade", values="rmse_ratio")
        .add_suffix("s")
    )
    frame = (
        mean.join(interval.rename(columns={name: f"{name}_interval" for name in mean.columns}))
        .join(decades)
        .reset_index()
    )
    return table(
        f"Against the random walk at {span(horizon)}: a negative Diebold-Mariano (DM) statistic is better, and "
        "the 90% model confidence set (MCS) holds p-values from 0.10. A test is left blank on under six outcomes "
        "that do not overlap, and for a model that is not ranked",
        frame,
        True,
        model=("Model", str),
        diebold_mariano=("DM, mean", fixed(2)),
        diebold_mariano_p=("p", fixed(2)),
        confidence_set_p=("MCS p", fixed(2)),
        diebold_mariano_interval=("DM, 99% interval", fixed(2)),
        diebold_mariano_p_interval=("p", fixed(2)),
        confidence_set_p_interval=("MCS p", fixed(2)),
        **{decade: (f"RMSE ratio, {decade}", fixed(2)) for decade in decades},
    )


def _broken_at_gaps(rows: pd.DataFrame) -> pd.DataFrame:
    """With an empty row in each long stretch without origins, so that no line is drawn over it."""
    waits = rows["origin"].diff()
    resumed = rows.loc[waits > max(2 * waits.median(), pd.Timedelta(days=14)), ["origin"]]
    return pd.concat([resumed, rows]).sort_values("origin", kind="stable", ignore_index=True)


def _draw(forecasts: pd.DataFrame, scores: pd.DataFrame, record: Any, ratios: Any) -> None:
    name = forecasts["series"].iloc[int(np.abs(forecasts["tenor"].fillna(0) - 10).argmin())]
    rows = forecasts[forecasts["series"] == name]
    is_rate = bool(rows["tenor"].notna().all())
    rows = _broken_at_gaps(rows)
    change = rows[["q0.005", "realised", "q0.995"]].sub(rows["current"], axis=0)
    low, outcome, high = (change * 1e4 if is_rate else change.div(rows["current"], axis=0) * 100).to_numpy().T
    missed = (outcome < low) | (outcome > high)
    record.fill_between(rows["origin"], low, high, color="C0", alpha=0.2, linewidth=0, label="99% interval")
    record.plot(rows["origin"], outcome, color="#374151", linewidth=0.6, label="Outcome")
    record.plot(rows["origin"][missed], outcome[missed], "o", color="#dc2626", markersize=2.5, label="Miss")
    record.set(title=f"Change in {name}, by origin", ylabel="bp" if is_rate else "%")
    record.tick_params(axis="x", rotation=30)
    position = {series: number for number, series in enumerate(scores["series"].unique())}
    for model, group in scores.groupby("model", sort=False):
        ratios.plot(
            group["series"].map(position),
            group["interval_score_99_ratio"],
            marker="o",
            markersize=2.5,
            linewidth=1,
            label=model,
        )
    every = -(-len(position) // 16)
    ratios.set_xticks(list(position.values())[::every], list(position)[::every], rotation=60)
    ratios.set(title="99% interval score, as a ratio to the random walk's")
