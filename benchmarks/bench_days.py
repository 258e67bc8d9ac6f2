"""GARCH and FGD."""

import warnings
from unittest import mock

import numpy as np
import sklearn
from arch import arch_model
from helpers import real_history, real_market
from markets import equity_market, price_history
from measure import data, faster, peak, seconds, timed, within
from sklearn.tree import DecisionTreeRegressor

from curvecast.backtest import rolling_forecasts
from curvecast.curves import build_history
from curvecast.models import create_model
from curvecast.models.filtered.fgd._learners import case_by_case
from curvecast.models.filtered.garch._garch import backcast
from curvecast.models.filtered.garch._garch_kernels import fit_garch
from curvecast.schemas import BacktestSettings, ComputeSettings, CurveSettings


def bench_garch():
    """arch gets series of unit variance, and chooses its own start: from a given one it is slower, or ends lower."""
    rates, shares = (
        np.diff(real_history(data() / path).states, axis=0)
        for path in ("fred/daily", "research/us-stocks-daily.csv.gz")
    )
    windows = [table[end - 1000 : end or None].T for table in (rates, shares) for end in (0, -2000, -4000)]
    series = [row / row.std() for window in windows for row in window]
    ours, mine = timed(lambda: [-fit_garch(row**2, backcast(row**2), np.inf, 1e-8)[4] for row in series], 10)
    with warnings.catch_warnings(action="ignore"):
        models = [arch_model(row, mean="Zero", rescale=False) for row in series]
        peer, theirs = timed(lambda: [model.fit(disp="off", show_warning=False).loglikelihood for model in models], 2)
    gaps = np.array(mine) - theirs
    agreement = (
        f"of {len(gaps)} log likelihoods, {(gaps > 0.001).sum()} are higher and {(gaps < -0.001).sum()} lower by "
        "over 0.001"
    )
    yield faster("GARCH fit, 1,000 days", ours / len(series), "arch", peer / len(series), 120, agreement)


def scikit_learn_trees(leaves, least):
    """As scikit-learn's own boosting calls them: the features are converted once, and nothing is checked or cloned."""
    random = np.random.RandomState(0)

    def prepare(features):
        by_column = np.asfortranarray(features, np.float32)

        def fit(targets):
            trees = [
                DecisionTreeRegressor(
                    max_leaf_nodes=leaves, max_depth=leaves - 1, min_samples_leaf=least, random_state=random
                ).fit(by_column, target, check_input=False)
                for target in np.ascontiguousarray(targets.T)
            ]
            return case_by_case(trees, np.array([tree.predict(by_column, check_input=False) for tree in trees]))

        return fit

    return prepare


def bench_fgd():
    """The peer is our own descent with scikit-learn's trees in place of ours."""
    history = price_history(equity_market(0, 1000)[0])
    model = create_model("fgd")
    ours, mine = timed(lambda: model.fit(history), 10)

    def beside(name, peer, theirs, target):
        agreement = f"shocks within {np.abs(mine.shocks - theirs.shocks).max():.0e}"
        return faster("FGD fit, 12 series", ours, name, peer, target, agreement)

    with (
        mock.patch("curvecast.models.filtered.fgd._fgd.tree_learner", scikit_learn_trees),
        sklearn.config_context(assume_finite=True, skip_parameter_validation=True),
    ):
        peer, theirs = timed(lambda: model.fit(history), 2)
    yield beside("scikit-learn trees, unchecked", peer, theirs, 60)
    settings = {"max_leaf_nodes": 3, "min_samples_leaf": 40}
    usual = create_model("fgd", learner="sklearn.tree.DecisionTreeRegressor", learner_settings=settings)
    yield beside("scikit-learn trees, through `learner`", *timed(lambda: usual.fit(history), 1), None)


def bench_fgd_memory():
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
