"""GARCH and FGD."""

import warnings

import numpy as np
from arch import arch_model
from helpers import real_history, real_market
from markets import equity_market, price_history
from measure import data, faster, peak, seconds, timed, within

from curvecast.backtest import rolling_forecasts
from curvecast.curves import build_history
from curvecast.models import create_model
from curvecast.models.filtered.garch._garch import backcast
from curvecast.models.filtered.garch._garch_kernels import fit_garch
from curvecast.schemas import BacktestSettings, ComputeSettings, CurveSettings


def bench_garch():
    rates, shares = (
        np.diff(real_history(data() / path).states, axis=0)
        for path in ("fred/daily", "research/us-stocks-daily.csv.gz")
    )
    windows = [table[end - 1000 : end or None].T for table in (rates, shares) for end in (0, -2000, -4000)]
    series = [row / row.std() for window in windows for row in window]
    ours, mine = timed(lambda: [-fit_garch(row**2, backcast(row**2), np.inf, 1e-8)[4] for row in series])
    with warnings.catch_warnings(action="ignore"):
        peer, theirs = timed(
            lambda: [arch_model(row, mean="Zero").fit(disp="off", show_warning=False).loglikelihood for row in series],
            2,
        )
    gaps = np.array(mine) - theirs
    agreement = (
        f"of {len(gaps)} log likelihoods, {(gaps > 0.001).sum()} are higher and {(gaps < -0.001).sum()} lower by "
        "over 0.001"
    )
    yield faster("GARCH fit, 1,000 days", ours / len(series), "arch", peer / len(series), 50, agreement)


def bench_fgd():
    history = price_history(equity_market(0, 1000)[0])
    trees = {
        "learner": "sklearn.tree.DecisionTreeRegressor",
        "learner_settings": {"max_leaf_nodes": 3, "min_samples_leaf": 40},
    }
    ours, mine = timed(lambda: create_model("fgd").fit(history))
    peer, theirs = timed(lambda: create_model("fgd", **trees).fit(history), 1)
    yield faster(
        "FGD fit, 12 series",
        ours,
        "scikit-learn trees",
        peer,
        20,
        f"shocks within {np.abs(mine.shocks - theirs.shocks).max():.0e}",
    )
    script = (
        "import sys, markets, curvecast.models as m; n = int(sys.argv[1]) // 4; "
        "m.create_model('fgd').fit(markets.price_history(markets.equity_market(0, 1000, (n, n, 2 * n))[0]))"
    )
    for count in (20, 200):
        yield within(f"FGD fit, {count} series, with start-up", *peak(script, count))


def bench_experiment():
    from curvecast.tasks import cluster

    history = build_history(real_market(data() / "datastream-style/usd-1996-2002.csv"), CurveSettings(as_quoted=True))[
        0
    ]
    models = [create_model(name, expanding=True) for name in ("fgd", "ccc-garch", "riskmetrics")]

    def run():
        with cluster(ComputeSettings(workers=2)) as spread:
            return [
                rolling_forecasts(
                    history, model, ["1d", "3d", "5d", "10d"], BacktestSettings(start="2000-01-01"), 0, spread
                )[0]
                for model in models
            ]

    took, forecasts = timed(run, 1)
    yield (
        f"The yield paper's experiment: 3 models, {forecasts[0]['origin'].nunique()} origins, 2 workers",
        seconds(took),
        "",
        "",
        f"30 s{': MISSED' * (took > 30)}",
        "",
    )
