"""The built-in model of policies: beside lifelib on a maturity guarantee, and on a large book."""

import json
import subprocess
import sys
import tempfile
from pathlib import Path
from typing import NamedTuple

import numpy as np
import pandas as pd
from measure import seconds, timed
from scipy.special import ndtr

ACCOUNTS = np.arange(500_000, 299_999, -25_000)  # lifelib's nine model points, each guaranteed 500,000 in ten years

# Each script takes the paths, how often the nine points are repeated, and the periods. Importing, reading files and
# loading compiled kernels are not timed, and drawing the paths is. Each values twice and the quicker counts, since
# lifelib's first valuation spends much of its time on fetching fresh memory.
START = """
import json, sys, time
def gigabytes():
    return int(open("/proc/self/status").read().split("VmHWM:")[1].split()[0]) / 1e6
paths, copies, periods = map(int, sys.argv[1:])
"""
LIFELIB = """
from pathlib import Path
import lifelib, modelx, pandas as pd
projection = modelx.read_model(Path(lifelib.__file__).parent / "libraries/savings/CashValue_ME_EX1").Projection
nine = projection.model_point_moneyness
table = pd.concat([nine] * copies)
projection.model_point_table = table.set_axis(pd.RangeIndex(1, len(table) + 1, name=nine.index.name))
projection.scen_size = paths
def forget():
    projection.clear_all()
def guarantees():
    return projection.pv_claims_over_av("MATURITY").reshape(len(table), -1).mean(axis=1)
"""
# With more than ten periods, the rate and the variance are spread over them, so that the guarantee is the same.
OURS = f"""
from dataclasses import replace
from datetime import date
import numpy as np, pandas as pd
from curvecast.curves import LogLinearCurve
from curvecast.liabilities.policies import ModelPoints, PolicyModel
from curvecast.market import MarketState
from curvecast.regulation import RegulatoryCurves
from curvecast.risk_neutral import yearly_draws
from curvecast.schemas import PolicySettings
flat = LogLinearCurve(np.ones(1), np.full(1, 0.2 / periods))
market = replace(MarketState.without_rates(date(2025, 12, 31)), given_curves=RegulatoryCurves(flat, flat))
accounts = np.tile({ACCOUNTS.tolist()}, copies).astype(float)
table = pd.DataFrame(dict(id="", product="unit-linked", count=100.0, term=periods, account=accounts, guarantee=5e5))
table[["death_guarantee", "guaranteed_rate", "profit_share", "fee", "premium"]] = 0.0
points = ModelPoints.of(table.assign(annuity_years=0))
def guarantees(paths=paths):
    draws = yearly_draws(0.05, 0.0, 0.03 * np.sqrt(10 / periods), 0.0, periods, paths, np.random.default_rng(0))
    model = PolicyModel(points, PolicySettings(model_points="none"), draws, market)
    return np.concatenate([each.best_estimate[0] for each in model.estimates(model.today)]) - 100 * accounts
def forget():
    pass
guarantees(4)
"""
END = """
loaded = gigabytes()
def valuation():
    forget()
    start = time.perf_counter()
    values = guarantees()
    return time.perf_counter() - start, gigabytes(), values[:9].tolist()
first, peak, values = valuation()
print(json.dumps([min(first, valuation()[0]), loaded, peak, values]))
"""


class Measured(NamedTuple):
    seconds: float
    loaded: float  # gigabytes before the valuation
    peak: float
    values: list[float]


def in_own_process(script, *arguments):
    output = subprocess.check_output([sys.executable, "-c", START + script + END, *map(str, arguments)])
    return Measured(*json.loads(output.splitlines()[-1]))


def black_scholes_puts():
    strike = 500_000 * np.exp(-0.2)
    deviation = 0.03 * np.sqrt(10)
    distance = np.log(ACCOUNTS / strike) / deviation + deviation / 2
    return 100 * (strike * ndtr(deviation - distance) - ACCOUNTS * ndtr(-distance))


def bench_policies(paths=10_000):
    """A step is one model point on one path in one period. lifelib always takes 120 monthly periods.

    First comes lifelib's own example, in our ten yearly periods; with only nine points, two fifths of our time go on
    drawing the paths. Then both take the same steps, for ten times the points on a tenth of the paths.
    """
    yield from beside_lifelib(paths, copies=1, periods=10)
    yield from beside_lifelib(paths // 10, copies=10, periods=120)


def beside_lifelib(paths, copies, periods):
    # The first may compile, which would count in its memory.
    ours = min([in_own_process(OURS, paths, copies, periods) for _ in range(3)][1:])
    theirs = in_own_process(LIFELIB, paths, copies, 120)
    points = copies * len(ACCOUNTS)
    our_rate = points * paths * periods / ours.seconds
    their_rate = points * paths * 120 / theirs.seconds
    our_gap, their_gap = (np.abs(each.values - black_scholes_puts()).max() for each in (ours, theirs))
    name = f"{points} maturity guarantees on {paths:,} paths of {periods} periods"
    yield (
        f"{name}: steps a second",
        f"{our_rate / 1e6:.3g} million, in {seconds(ours.seconds)}",
        f"lifelib: {their_rate / 1e6:.3g} million, in {seconds(theirs.seconds)}",
        f"{our_rate / their_rate:,.0f} times as many",
        f"100 times{'' if our_rate >= 100 * their_rate else ': MISSED'}",
        f"at most {our_gap:,.0f} from Black-Scholes; lifelib {their_gap:,.0f}",
    )
    yield memory("The memory that this valuation adds", ours.peak - ours.loaded, theirs.peak - theirs.loaded)
    yield memory("The whole process, with its libraries", ours.peak, theirs.peak)


def memory(name, ours, theirs):
    verdict = f"10%{'' if ours <= theirs / 10 else ': MISSED'}"
    return name, f"{ours:.3f} GB", f"lifelib: {theirs:.2f} GB", f"{ours / theirs:.1%} of it", verdict, ""


def mixed_book(count):
    """Six in ten are with-profit, three unit-linked and one an annuity option. All run for 50 years."""
    random = np.random.default_rng(0)
    product = random.choice(["with-profit", "unit-linked", "annuity-option"], count, p=[0.6, 0.3, 0.1])
    account = random.integers(5_000, 50_000, count)
    return pd.DataFrame(
        {
            "id": range(count),
            "product": product,
            "count": random.integers(1, 200, count),
            "age": random.integers(20, 31, count),
            "term": 50,
            "account": account,
            "guarantee": (product == "unit-linked") * account,
            "death_guarantee": account,
            "guaranteed_rate": np.select(
                [product == "with-profit", product == "annuity-option"], [random.integers(0, 8, count) / 200, 0.07]
            ),
            "profit_share": (product == "with-profit") * 0.9,
            "fee": (product != "annuity-option") * 0.005,
            "premium": random.integers(0, 1_000, count),
        }
    )


def bench_policy_book(count=1000, paths=5000):
    """From the files to the table `policies`, with deaths, expenses and dynamic lapses. It uses one core."""
    from policy_cases import ASSUMPTIONS, book_and_market, write_firm

    with tempfile.TemporaryDirectory() as folder:
        assumptions = ASSUMPTIONS | {"lapses": "3%", "expenses": 40, "fund": {}}
        config = write_firm(Path(folder), mixed_book(count).to_csv(index=False), policies=assumptions, paths=paths)
        took, _ = timed(lambda: book_and_market(config), 2)
    yield (
        f"{count:,} model points on {paths:,} paths of 50 years",
        seconds(took),
        "",
        f"{count * paths * 50 / took / 1e6:.3g} million steps a second",
        f"10 s{'' if took <= 10 else ': MISSED'}",
        "",
    )
