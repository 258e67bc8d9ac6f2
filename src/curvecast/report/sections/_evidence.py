"""What the backtests say about the models, and what they cannot."""

from functools import partial

import pandas as pd

from curvecast.report.render._blocks import Block, Section, Table
from curvecast.report.render._charts import chart
from curvecast.report.render._formats import BASIS_POINTS, PERCENT, day, horizon_words
from curvecast.report.render._panel import INK, RED, Panel
from curvecast.report.render._tables import table
from curvecast.report.sections._evidence_tests import comparison_table, rejections_table
from curvecast.report.sections._scoreboard import scoreboard_table
from curvecast.results import IntervalRecord, RunView, Standing
from curvecast.schemas.results import SCOREBOARD, SCORES

_TITLE = "Model evidence"
_METHOD = (
    "Each forecast used only the data known at its origin. Ratios are to the random walk on the origins that "
    "all ranked models share, averaged over the series: under 1 is better. Misses are counted on all of a model's "
    "own origins. The 99% interval should be missed 0.5% of the time on each side. "
    "Coverage is tested at the 5% level for each series and three intervals, so a sound model fails about "
    "one test in twenty."
)
_SHORTEST_GAP = pd.Timedelta(days=14)


def evidence_section(results: RunView) -> Section:
    if not results.has(SCOREBOARD):
        return Section(_TITLE, ["The history is too short for any backtest, so no model has been tested on it."])
    blocks: list[Block] = [_METHOD]
    for horizon in results.scoreboard.horizons:
        blocks += _at_horizon(results, horizon)
    return Section(_TITLE, blocks)


def _at_horizon(results: RunView, horizon: str) -> list[Block]:
    scoreboard = results.scoreboard
    board = scoreboard.where(horizon=horizon)
    ahead = f"{horizon_words(horizon)} ahead"
    caption = f"{ahead}, origins from {day(board['first_origin'].min())} to {day(board['last_origin'].max())}"
    blocks: list[Block] = [scoreboard_table(caption, board)]
    if not scoreboard.can_confirm_a_tail(horizon):
        blocks.append(
            f"These origins hold only about {scoreboard.independent_outcomes(horizon)} outcomes that do not overlap. "
            "So few can reject a model, but never confirm a 99.5% quantile."
        )
    if late := scoreboard.models_with(Standing.LATE, horizon):
        blocks.append(_late_table(results.scores.averaged_over_series(late, horizon)))
    blocks += [rejections_table(results, horizon), comparison_table(results, horizon)]
    if record := results.forecasts.interval_record(results.headline_model, horizon):
        scores = results.scores.where(horizon=horizon)
        ranked = scores[scores["model"].isin(scoreboard.models_with(Standing.COMPARED, horizon))]
        caption = f"{ahead}: the record of {results.headline_model}, and every ranked model by series"
        blocks.append(chart(caption, partial(_draw, record, ranked), panels=2))
    return blocks


def _late_table(averages: pd.DataFrame) -> Table:
    headings = {
        "model": "Model",
        "first_origin": "From",
        "origins": "Origins",
        "rmse_ratio": "RMSE ratio",
        "crps_ratio": "CRPS ratio",
        "interval_score_99_ratio": "Interval score ratio, 99%",
    }
    caption = "Models that start late, each against the random walk on its own origins: not comparable with other rows"
    return table(caption, averages, SCORES, headings)


def _draw(record: IntervalRecord, scores: pd.DataFrame, record_panel: Panel, ratios_panel: Panel) -> None:
    _draw_record(record_panel, record)
    _draw_ratios(ratios_panel, scores)


def _draw_record(axes: Panel, record: IntervalRecord) -> None:
    scale = BASIS_POINTS if record.is_rate else PERCENT
    moves = _broken_at_gaps(record.moves)
    misses = record.moves[record.moves["is_missed"]].sort_values("origin")
    low = scale * moves["low"]
    high = scale * moves["high"]
    axes.band(moves["origin"], low, high, "99% interval")
    axes.line(moves["origin"], scale * moves["outcome"], "Outcome", colour=INK, width=0.8)
    axes.dots(misses["origin"], scale * misses["outcome"], "Miss", colour=RED)
    axes.set(title=f"Change in {record.series}, by origin", ylabel="bp" if record.is_rate else "%")


def _broken_at_gaps(rows: pd.DataFrame) -> pd.DataFrame:
    """With an empty row in each long stretch without origins, so that no line is drawn over it."""
    waits = rows["origin"].diff()
    resumed = rows.loc[waits > max(2 * waits.median(), _SHORTEST_GAP), ["origin"]]
    return pd.concat([resumed, rows]).sort_values("origin", kind="stable", ignore_index=True)


def _draw_ratios(axes: Panel, scores: pd.DataFrame) -> None:
    places = {series: place for place, series in enumerate(scores["series"].unique())}
    for model, own in scores.groupby("model", sort=False):
        ratios = own["interval_score_99_ratio"]
        axes.line(own["series"].map(places), ratios, model, width=1.3, dots=True)
    axes.name_places(places)
    axes.set(title="99% interval score, as a ratio to the random walk's")
