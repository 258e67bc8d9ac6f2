"""Each model's backtest in a row."""

import numpy as np
import pandas as pd

from curvecast.report.render._blocks import Table
from curvecast.report.render._formats import horizon_words
from curvecast.report.render._tables import Headings, Shown, table
from curvecast.results import ScoreboardView, Standing, units
from curvecast.schemas.results import SCOREBOARD

_LABELS = {Standing.COMPARED: "", Standing.LATE: " (not ranked)", Standing.SKIPPED: " (no verdict)"}
_EFFECTS = {
    Standing.COMPARED: "so all ratios leave them out",
    Standing.LATE: "as it needs a longer history, so it is not ranked",
    Standing.SKIPPED: "so it gets no verdict",
}
_HEADINGS: Headings = {
    "horizon": "Horizon",
    "model": "Model",
    "origins": "Origins",
    "rmse_ratio": "RMSE ratio",
    "crps_ratio": "CRPS ratio",
    "interval_score_90_ratio": "Interval score ratio, 90%",
    "interval_score_99_ratio": "Interval score ratio, 99%",
    "missed_below_99": "Missed below",
    "missed_above_99": "Missed above",
    "tests": Shown("Binomial tests rejected", units.TEXT),
}


def scoreboard_table(caption: str, scoreboard: pd.DataFrame) -> Table:
    """Rows of `scoreboard`. The caption gains which models lack origins, and what that costs them or the others."""
    board = ScoreboardView.of(scoreboard).with_standings()
    shown = board.assign(
        model=board["model"] + board["standing"].map(_LABELS),
        tests=board["coverage_rejected"].astype(str) + " of " + board["coverage_tests"].astype(str),
    )
    shown.loc[board["standing"] == Standing.SKIPPED, ["missed_below_99", "missed_above_99", "tests"]] = np.nan
    sentences = [
        f"At {horizon_words(row.horizon)}, {row.model} lacks {row.lacking_origins:,} of the origins, "
        f"{_EFFECTS[row.standing]}."
        for row in board[board["lacking_origins"] > 0].itertuples()
    ]
    if sentences:
        caption = " ".join([f"{caption}.", *sentences])
    return table(caption, shown, SCOREBOARD, _HEADINGS)
