"""A run's tables, altered to show cases that a board's pages must bear."""

import html
import re

import pandas as pd

from curvecast.report import run_report


def board_text(tables):
    """The words of the header and the two sheets."""
    sheets = run_report(tables, {}).partition("<body>")[2].partition("<nav")[0]
    return " ".join(html.unescape(re.sub(r"<[^>]+>", " ", sheets)).replace("\N{MINUS SIGN}", "-").split())


def with_facts(tables, **facts):
    """A fact that is None is taken out."""
    known = dict(tables["run"].itertuples(index=False)) | facts
    rows = [(item, value) for item, value in known.items() if value is not None]
    return tables | {"run": pd.DataFrame(rows, columns=["item", "value"])}


def without(tables, *names):
    return {name: table for name, table in tables.items() if name not in names}


def with_warnings(tables, *rows):
    """Each row is a check, a place and a message. They are the run's only findings."""
    findings = pd.DataFrame(rows, columns=["check", "place", "message"]).assign(severity="warning")
    return tables | {"findings": findings}


def at_ratio(tables, ratio, *, in_2027=None, later=None):
    """With a requirement of 10 million. `later` is the ratio in every stress and every year of the plan."""
    ratios = [ratio, ratio if in_2027 is None else in_2027]
    later = ratio if later is None else later
    solvency = tables["solvency"].assign(requirement=1e7, solvency_ratio=ratios, own_funds=[1e7 * r for r in ratios])
    return tables | {
        "solvency": solvency,
        "volatility_adjustment": tables["volatility_adjustment"].assign(solvency_ratio=ratio),
        "stresses": tables["stresses"].assign(solvency_ratio=later),
        "plan": tables["plan"].assign(solvency_ratio=later),
        "breaches": tables["breaches"].assign(by_year_end_share=0.0),
    }


def crowded(tables):
    """Everything at once: breaches, late data, every cause of change, long names and twenty long warnings."""
    words = "the figures of this file could not be read as they stand, and so something else was assumed. " * 6
    checks = ["not arrived", "proxy in doubt", "liquidity", *["assumed"] * 17]
    late = "twelve series end before the valuation date. " * 8
    rows = [(check, f"file {n}.csv", late if check == "not arrived" else words) for n, check in enumerate(checks)]
    lacking = "spread, equity, property, currency, concentration, default, underwriting, operational"
    tables = with_facts(with_warnings(at_ratio(tables, -0.35), *rows), rates="synthetic", requirement_lacks=lacking)
    name = "a very long name for a stress, " * 4
    own = pd.DataFrame({"method": "combined", "scenario": [f"{name}{n}" for n in range(8)], "rank": range(-8, 0)})
    factors = [("rate", f"{code} {years}Y") for code in ("EUR", "USD", "GBP", "CHF") for years in (1, 10, 30)]
    factors += [("price", f"INDEX{n}") for n in range(9)] + [("spread", "BBB")]
    moves = pd.DataFrame(factors, columns=["kind", "factor"]).assign(change=lambda rows: 0.01 * (rows.index - 5.5))
    tables["stresses"] = pd.concat([tables["stresses"], own.assign(loss=9e7, solvency_ratio=-20.0)], ignore_index=True)
    tables["stress_moves"] = pd.concat([tables["stress_moves"], own.drop(columns="rank").merge(moves, how="cross")])
    tables["movement"] = tables["movement"].assign(own_funds=lambda rows: rows["own_funds"] + 1e6)
    tables["volatility_adjustment"] = tables["volatility_adjustment"].assign(solvency_ratio=-0.9)
    tables["capital_by_module"] = tables["capital_by_module"].assign(charge=1e6)
    tables["model_notes"] = pd.DataFrame({"model": ["own"], "horizon": "12m"} | {f"c{n}": -1234.5 for n in range(40)})
    return tables
