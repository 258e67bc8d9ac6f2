"""The risk-neutral set, and its martingale tests."""

from functools import partial
from typing import Any

import pandas as pd

from curvecast.report.render._blocks import Block, Section
from curvecast.report.render._charts import chart
from curvecast.results import Fact, RunView
from curvecast.schemas.results import MARTINGALE_TESTS


def risk_neutral_section(results: RunView) -> Section:
    if not results.has(MARTINGALE_TESTS):
        return Section("Risk-neutral set")
    tests = results.martingale_tests
    blocks: list[Block] = [
        f"{results.facts[Fact.RISK_NEUTRAL]}, are fitted to the regulatory curve. Of {len(tests.rows)} martingale "
        f"tests on cash and zero bonds, the worst is {tests.largest_miss:.1f} standard errors from 1. The command "
        "curvecast risk-neutral exports the paths.",
        chart("Martingale test of the deflator", partial(_draw, tests.of_cash(standard_errors=2)), height=2.4),
    ]
    return Section("Risk-neutral set", blocks)


def _draw(cash: pd.DataFrame, axes: Any) -> None:
    axes.fill_between(cash["year"], cash["low"], cash["high"], alpha=0.2, linewidth=0, label="Two standard errors")
    axes.plot(cash["year"], cash["ratio"], label="Mean deflator over today's discount factor")
    axes.set(xlabel="Years")
