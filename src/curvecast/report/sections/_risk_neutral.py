"""The risk-neutral set, and its martingale tests."""

from functools import partial

import pandas as pd

from curvecast.report.render._blocks import Block, Section
from curvecast.report.render._charts import chart
from curvecast.report.render._panel import Panel
from curvecast.results import Fact, RunView
from curvecast.schemas.results import MARTINGALE_TESTS


def risk_neutral_section(results: RunView) -> Section:
    if not results.has(MARTINGALE_TESTS):
        return Section("Risk-neutral set")
    tests = results.martingale_tests
    assets = "cash, zero bonds and the equity index" if tests.has_equity else "cash and zero bonds"
    of_cash = partial(_draw, tests.of_cash(standard_errors=2), "Mean deflator over today's discount factor")
    blocks: list[Block] = [
        f"{results.facts[Fact.RISK_NEUTRAL]}, are fitted to the regulatory curve. Of {len(tests.rows)} martingale "
        f"tests on {assets}, the worst is {tests.largest_miss:.1f} standard errors from 1. The command "
        "curvecast risk-neutral exports the paths.",
        chart("Martingale test of the deflator", of_cash),
    ]
    if tests.has_equity:
        of_equity = partial(_draw, tests.of_equity(standard_errors=2), "Mean deflated index over today's")
        blocks.append(chart("Martingale test of the equity index", of_equity))
    return Section("Risk-neutral set", blocks)


def _draw(tests: pd.DataFrame, label: str, axes: Panel) -> None:
    axes.band(tests["year"], tests["low"], tests["high"], "Two standard errors")
    axes.line(tests["year"], tests["ratio"], label=label)
    axes.set(xlabel="Years")
