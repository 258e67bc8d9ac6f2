"""The summary of a backfill."""

from typing import Any

import numpy as np
import pandas as pd

from curvecast.report._pages import page
from curvecast.report.render._blocks import Block, Format, Section, Table, day, fixed, span, table
from curvecast.report.render._charts import chart
from curvecast.report.render._markdown import markdown

_RISK = "value_at_risk_"


def _figures(summary: pd.DataFrame) -> dict[str, str]:
    labels = {"own_funds": "Own funds", "charge": "Standard-formula charge"}
    return {
        name: labels.get(name) or f"Value at risk, {span(name.removeprefix(_RISK))}"
        for name in summary
        if name in labels or name.startswith(_RISK)
    }


def _months(summary: pd.DataFrame) -> Table:
    figures: dict[str, tuple[str, Format]] = {name: (label, fixed(0)) for name, label in _figures(summary).items()}
    return table(
        "Every month",
        summary,
        False,
        as_of=("Month end", day),
        outcome=("Outcome", str),
        **figures,
        remark=("Remark", str),
    )


def backfill_markdown(summary: pd.DataFrame) -> str:
    return markdown(_months(summary))


def backfill_report(name: str, summary: pd.DataFrame, synthetic: bool) -> str:
    def draw(axes: Any) -> None:
        for column, label in _figures(summary).items():
            axes.plot(summary["as_of"], summary[column].astype(np.float64), marker="o", markersize=2.5, label=label)
        axes.yaxis.set_major_formatter("{x:,.0f}")

    counts = ", ".join(f"{count} {outcome}" for outcome, count in summary["outcome"].value_counts().items())
    blocks: list[Block] = [
        f"Of {len(summary)} month ends: {counts}. Each run saw only what was known on its date, and all value "
        "the same portfolio."
    ]
    blocks += [chart("The figures through time", draw)] if _figures(summary) else []
    banners = ["The rates are the built-in synthetic sample, not market data."] * synthetic
    return page(
        f"Backfill from {day(summary['as_of'].iloc[0])} to {day(summary['as_of'].iloc[-1])}",
        f"ORSA run “{name}”",
        banners,
        [Section("Summary", [*blocks, _months(summary)])],
    )
