"""The whole capital requirement of a large insurer, along the paths of its business plan."""

import tempfile
from pathlib import Path

import numpy as np
import pandas as pd
from measure import faster, peak, seconds, timed

from curvecast import orsa, sample
from curvecast.market import Scenario
from curvecast.orsa.stages import assess_solvency
from curvecast.schemas import ComputeSettings

HOLDINGS = 10_000
PATHS = 5000


def write_insurer(path, count):
    """The sample insurer's liabilities, and assets that mature on any day, each with its own market value.

    Of a hundred holdings 5 are shares, 1 a building and 5 quarterly floaters of up to 10 years. The others are bonds of
    up to 30 years, of which one in 500 is perpetual. A tenth is in dollars, and ten names hold a fifth.
    """
    random = np.random.default_rng(0)
    kinds = random.choice(["bond", "frn", "equity", "property"], count, p=[0.89, 0.05, 0.05, 0.01])
    is_debt = np.isin(kinds, ["bond", "frn"])
    days = np.datetime64("2026-06-30") + random.integers(0, np.where(kinds == "frn", 3470, 10_770))
    maturities = np.where((kinds == "bond") & (random.random(count) < 0.002), "perpetual", days.astype(str))
    classes = random.choice(
        ["corporate", "eea-government", "covered", "other-government"], count, p=[0.6, 0.25, 0.1, 0.05]
    )
    amounts = random.uniform(0.1, 1.9, count) * 1.25e9 / count
    coupons = np.where(kinds == "frn", random.uniform(0.3, 1.4, count), random.integers(20, 44, count) / 8)
    issuers = np.where(random.random(count) < 0.2, random.integers(0, 10, count), random.integers(10, 3000, count))
    assets = pd.DataFrame(
        {
            "id": [f"XS{number:010}" for number in range(count)],
            "side": "asset",
            "kind": kinds,
            "maturity": np.where(is_debt, maturities, ""),
            "amount": amounts.round(),
            "coupon": np.where(is_debt, [f"{coupon:.3f}%" for coupon in coupons], ""),
            "frequency": np.where(is_debt, np.where(kinds == "frn", 4, random.choice([1, 1, 1, 2], count)), ""),
            "market_value": (amounts * random.uniform(0.97, 1.04, count)).round(2),
            "currency": np.where(random.random(count) < 0.1, "USD", "EUR"),
            "class": np.where(is_debt, classes, np.where(kinds == "equity", "type-1", "")),
            "rating": np.where(kinds == "property", "", np.array(["AAA", "AA", "A", "BBB", "BB", "NR"])[issuers % 6]),
            "issuer": np.where(kinds == "property", "", [f"Issuer {number}" for number in issuers]),
        }
    )
    path.write_bytes(sample.synthetic_portfolio(orsa.configure(None, {})).content)
    liabilities = pd.read_csv(path, dtype=str).query("side == 'liability'")
    pd.concat([assets, liabilities]).to_csv(path, index=False)


def insurer_inputs(folder, count=HOLDINGS):
    """The sample's markets, volumes and plan, without its policies and stressed plans, for that portfolio."""
    files = sample.synthetic_market(orsa.configure(None, {}))
    for file in files:
        (folder / Path(file.name).name).write_bytes(file.content)
    write_insurer(folder / "holdings.csv", count)
    settings = sample.with_sample_settings({"cache": "off", "solvency": {"paths": PATHS, "years": 5}})
    del settings["policies"]
    settings["market"]["inputs"] = [str(folder / Path(file.name).name) for file in files]
    return orsa.load_inputs(orsa.configure(None, settings | {"portfolio": str(folder / "holdings.csv"), "stress": {}}))


def planned(inputs, **parallel):
    """From the portfolio as read to the plan's tables, with the simulation of the paths."""
    history, _ = inputs.history
    valuation = orsa.value_inputs(inputs)
    return assess_solvency(valuation, history, inputs.headline_model, inputs.config, inputs.planned, **parallel).tables


def bench_capital():
    from curvecast.tasks import cluster

    with tempfile.TemporaryDirectory() as name:
        inputs = insurer_inputs(Path(name))
        alone, expected = timed(lambda: planned(inputs), 1)
        with cluster(ComputeSettings(workers=2)) as parallel:
            shared, tables = timed(lambda: planned(inputs, parallel=parallel), 1)
        script = (
            f"import sys, pathlib; sys.path.append({str(Path(__file__).parent)!r}); import bench_capital as bench\n"
            "bench.planned(bench.insurer_inputs(pathlib.Path(sys.argv[1])))"
        )
        _, gigabytes = peak(script, name)
    is_same = "projection" in tables and all(table.equals(expected[key]) for key, table in tables.items())
    title = f"The whole requirement, {HOLDINGS:,} holdings on {PATHS:,} paths over five years"
    yield (
        f"{title}, on two workers",
        seconds(shared),
        f"in one process: {seconds(alone)}",
        f"{alone / shared:.2f} times as fast",
        "30 s" + (": MISSED" if shared > 30 else ""),
        "identical tables" if is_same else "DIFFERENT TABLES",
    )
    yield (
        f"{title}, in one process",
        seconds(alone),
        "",
        f"{gigabytes:.2f} GB",
        "2 GB" + (": MISSED" if gigabytes > 2 else ""),
        "",
    )
    yield _against_one_by_one(inputs)


def _against_one_by_one(inputs, count=500, tried=10):
    """A scenario by itself discounts each payment and solves each yield, with nothing interpolated."""
    history, _ = inputs.history
    assessment = orsa.value_inputs(inputs).assessment
    earlier = history.values[-np.random.default_rng(0).integers(2, 1000, count)]
    scenario = Scenario.to_levels(history, np.where(np.isnan(earlier), history.values[-1], earlier))
    ours, together = timed(lambda: assessment.after(scenario).requirement)
    singles = [scenario.rows(slice(number, number + 1)) for number in range(tried)]
    plain, alone = timed(lambda: np.concatenate([assessment.after(single).requirement for single in singles]))
    agreement = f"requirements to {np.abs(together[:tried] / alone - 1).max():.0e}"
    name = f"The requirement of {HOLDINGS:,} holdings, for each of {count} scenarios"
    return faster(name, ours / count, "each by itself", plain / tried, None, agreement)
