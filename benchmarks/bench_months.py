"""Penalty grids and automatic ARIMA."""

import os
import subprocess
import sys
import tempfile
from pathlib import Path

import numpy as np
import sklearn
from helpers import real_history
from measure import data, faster, timed
from scipy.spatial.distance import cdist
from sklearn.kernel_ridge import KernelRidge
from sklearn.linear_model import Ridge

from curvecast.factors import nelson_siegel_factors
from curvecast.models import create_model
from curvecast.models.forecasters.classical._arima_and_smoothing import auto_arima
from curvecast.models.forecasters.rvfl._network import Layer

ORIGINS = range(35, 159)
EVERY = 31
SAMPLED = ORIGINS[::EVERY]  # the peers' loops are timed on these windows, and scaled to all


def compare(name, model, peers):
    """Each peer is a name, a target and a function. That prepares a window once, and gives the fit for a candidate."""
    history, candidates = real_history(data() / "fred/swaps-monthly"), model.candidates()
    space = model.space(history)
    core = space.core(history.states)

    def error(row, predict, steps):
        path = [core[row : row + 1]]
        for _ in range(steps):
            path.append(predict(path[-1]))
        return np.sqrt(np.mean((space.states(np.vstack(path[1:])) - history.values[row + 1 : row + steps + 1]) ** 2))

    def loops(prepare, steps):
        fits = {row: prepare(core[row - 35 : row], core[row - 34 : row + 1]) for row in SAMPLED}
        return np.array([[error(row, fit(**each), steps) for each in candidates] for row, fit in fits.items()])

    ours, errors = timed(lambda: model.window_errors(history, ORIGINS, 36, candidates))
    for peer_name, target, prepare in peers:
        with sklearn.config_context(assume_finite=True, skip_parameter_validation=True):
            peer, theirs = timed(lambda prepare=prepare: loops(prepare, 36), 3 if target else 1)
        # At small penalties the recursion is chaotic, and 36 steps magnify rounding errors without bound.
        gap = np.abs(model.window_errors(history, SAMPLED, 3, candidates) / loops(prepare, 3) - 1).max()
        assert gap < 1e-7
        alike = np.isclose(errors[::EVERY], theirs, rtol=1e-5, atol=0)[theirs < 1].mean()
        agreement = f"RMSEs within {gap:.0e} over 3 steps; {alike:.0%} within 1e-05 over 36"
        yield faster(name, ours, peer_name, peer * len(ORIGINS) / len(SAMPLED), target, agreement)


def numpy_ridge(inputs, targets):
    layer = Layer.of(inputs, 45, "relu")
    regressors, mean = layer(inputs), targets.mean(axis=0)
    gram, moments = regressors.T @ regressors, regressors.T @ (targets - mean)

    def fit(direct_penalty, hidden_penalty):
        coefficients = np.linalg.solve(gram + np.diag([direct_penalty] * 3 + [hidden_penalty] * 45), moments)
        return lambda latest: mean + layer(latest) @ coefficients

    return fit


def ridge(inputs, targets):
    layer = Layer.of(inputs, 45, "relu")
    regressors = layer(inputs)

    def fit(direct_penalty, hidden_penalty):
        stretch = np.sqrt([direct_penalty] * 3 + [hidden_penalty] * 45)
        fitted = Ridge(1.0).fit(regressors / stretch, targets)
        return lambda latest: fitted.predict(layer(latest) / stretch)

    return fit


def numpy_kernel_ridge(inputs, targets):
    scale, mean = 3 * np.sqrt(2) * inputs.std(axis=0), targets.mean(axis=0)
    points = inputs / scale
    gram = np.exp(-cdist(points, points, "sqeuclidean"))

    def fit(penalty):
        weights = np.linalg.solve(gram + penalty * np.eye(len(gram)), targets - mean)
        return lambda latest: mean + np.exp(-cdist(latest / scale, points, "sqeuclidean")) @ weights

    return fit


def kernel_ridge(inputs, targets):
    scale, mean = inputs.std(axis=0), targets.mean(axis=0)

    def fit(penalty):
        fitted = KernelRidge(penalty, kernel="rbf", gamma=0.5 / 9).fit(inputs / scale, targets - mean)
        return lambda latest: mean + fitted.predict(latest / scale)

    return fit


def bench_grids():
    """The targets stand beside the plain loops, since scikit-learn's time is mostly the overhead of its calls."""
    shared = {"window": 36, "fitting_errors": False}
    rvfl = create_model("dns-rvfl", nodes=45, **shared)
    peers = [("a plain numpy loop", 20, numpy_ridge), ("scikit-learn's Ridge", None, ridge)]
    yield from compare("RVFL, 100 penalties on 124 windows", rvfl, peers)
    krls = create_model(
        "dns-krls", kernel="gaussian", length_scale=3, grid={"penalty": list(np.logspace(-3, 2, 100))}, **shared
    )
    peers = [("a plain numpy loop", 5, numpy_kernel_ridge), ("scikit-learn's KernelRidge", None, kernel_ridge)]
    yield from compare("KRLS, 100 penalties on 124 windows", krls, peers)


# With `approximation` it searches as ours does: on conditional sums of squares, with one exact fit at the end.
PEER = """
import sys, time, warnings, numpy as np
from statsforecast.models import AutoARIMA
warnings.simplefilter("ignore")
series = np.load(sys.argv[1])
times = []
for _ in range(2):
    start = time.perf_counter()
    forecasts = [AutoARIMA(max_p=3, max_q=3, approximation=True).forecast(row[:-12], 12)["mean"] for row in series]
    times.append(time.perf_counter() - start)
np.save(sys.argv[1], forecasts)
print(min(times))
"""


def bench_arima():
    """statsforecast holds pandas below 3, so it gets an environment of its own."""
    scores = 100 * nelson_siegel_factors(real_history(data() / "bundesbank/zero-monthly")).scores
    series = np.array([column for end in range(132, len(scores), 24) for column in scores[end - 132 : end].T])
    ours, mine = timed(lambda: np.array([auto_arima(row[:-12]).filter(row[:-12], 12)[1] for row in series]), 2)
    with tempfile.TemporaryDirectory() as folder:
        python, file = Path(folder, "Scripts" if os.name == "nt" else "bin", "python"), Path(folder, "series.npy")
        subprocess.run([sys.executable, "-m", "venv", folder], check=True)
        subprocess.run([python, "-m", "pip", "install", "-q", "--no-compile", "statsforecast"], check=True)
        np.save(file, series)
        peer, theirs = float(subprocess.check_output([python, "-c", PEER, file])), np.load(file)
    own, other = (np.sqrt(np.mean((forecast - series[:, -12:]) ** 2)) for forecast in (mine, theirs))
    yield faster(
        "Automatic ARIMA, 120 months",
        ours / len(series),
        "statsforecast",
        peer / len(series),
        None,
        f"RMSE {own:.3f} against {other:.3f}",
    )
