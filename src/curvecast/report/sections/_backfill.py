"""The summary of a backfill."""

from functools import partial

import numpy as np
import pandas as pd

from curvecast.report.render._blocks import Block, Section, Table
from curvecast.report.render._charts import chart
from curvecast.report.render._formats import horizon_words
from curvecast.report.render._panel import Panel
from curvecast.report.render._tables import table
from curvecast.results import Measure, value_at_risk_horizon
from curvecast.schemas.results import BACKFILL_SUMMARY

_LABELS: dict[str, str] = {Measure.OWN_FUNDS: "Own funds", Measure.CHARGE: "Standard-formula charge"}


def backfill_section(summary: pd.DataFrame) -> Section:
    counts = ", ".join(f"{count} {outcome}" for outcome, count in summary["outcome"].value_counts().items())
    blocks: list[Block] = [
        f"Of {len(summary)} month ends: {counts}. Each run saw only what was known on its date, and all value "
        "the same portfolio."
    ]
    if _figure_labels(summary):
        blocks.append(chart("The figures through time", partial(_draw, summary)))
    blocks.append(months_table(summary))
    return Section("Summary", blocks)


def months_table(summary: pd.DataFrame) -> Table:
    headings = {"as_of": "Month end", "outcome": "Outcome", **_figure_labels(summary), "remark": "Remark"}
    return table("Every month", summary, BACKFILL_SUMMARY, headings)


def _figure_labels(summary: pd.DataFrame) -> dict[str, str]:
    """By column, of the figures that are shown. There are none if every month failed."""
    labels = {}
    for name in summary:
        if horizon := value_at_risk_horizon(name):
            labels[name] = f"Value at risk, {horizon_words(horizon)}"
        elif name in _LABELS:
            labels[name] = _LABELS[name]
    return labels


def _draw(summary: pd.DataFrame, axes: Panel) -> None:
    for column, label in _figure_labels(summary).items():
        axes.line(pd.to_datetime(summary["as_of"]), summary[column].astype(np.float64), label, dots=True)
