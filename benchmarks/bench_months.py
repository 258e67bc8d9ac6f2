"""Penalty grids and automatic ARIMA."""

import os
import subprocess
import sys
import tempfile
from pathlib import Path

import numpy as np
from helpers import real_history
from measure import data, faster, timed
from sklearn.kernel_ridge import KernelRidge
from sklearn.linear_model import Ridge

from curvecast.factors import nelson_siegel_factors
from curvecast.models import create_model
from curvecast.models.forecasters.classical._arima_and_smoothing import auto_arima
from curvecast.models.forecasters.rvfl._network import Layer

ORIGINS = range(35, 159)
SAMPLED = ORIGINS[::12]  # the peers' loops are timed on these windows, and scaled to all


def compare(name, model, peer_name, fit, target):
    history, candidates = real_history(data() / "fred/swaps-monthly"), model.candidates()
    space = model.space(history)
    core = space.core(history.states)

    def loop(row, candidate, steps=36):
        predict, path = fit(core[row - 35 : row], core[row - 34 : row + 1], **candidate), [core[row : row + 1]]
        for _ in range(steps):
            path.append(predict(path[-1]))
        return np.sqrt(np.mean((space.states(np.vstack(path[1:])) - history.values[row + 1 : row + steps + 1]) ** 2))

    def loops(steps):
        return np.array([[loop(row, candidate, steps) for candidate in candidates] for row in SAMPLED])

    ours, errors = timed(lambda: model.window_errors(history, ORIGINS, 36, candidates))
    peer, theirs = timed(lambda: loops(36), 1)
    # At small penalties the recursion is chaotic, and 36 steps magnify rounding errors without bound.
    gap = np.abs(model.window_errors(history, SAMPLED, 3, candidates) / loops(3) - 1).max()
    assert gap < 1e-7
    alike = np.isclose(errors[::12], theirs, rtol=1e-5, atol=0)[theirs < 1].mean()
    agreement = f"RMSEs within {gap:.0e} over 3 steps; {alike:.0%} within 1e-05 over 36"
    return faster(name, ours, peer_name, peer * len(ORIGINS) / len(SAMPLED), target, agreement)


def bench_grids():
    def ridge(inputs, targets, direct_penalty, hidden_penalty):
        layer, stretch = Layer.of(inputs, 45, "relu"), np.sqrt([direct_penalty] * 3 + [hidden_penalty] * 45)
        fitted = Ridge(1.0).fit(layer(inputs) / stretch, targets)
        return lambda latest: fitted.predict(layer(latest) / stretch)

    def kernel_ridge(inputs, targets, penalty):
        fitted = KernelRidge(penalty, kernel="rbf", gamma=0.5 / 9).fit(
            inputs / inputs.std(axis=0), targets - targets.mean(axis=0)
        )
        return lambda latest: targets.mean(axis=0) + fitted.predict(latest / inputs.std(axis=0))

    shared = {"window": 36, "fitting_errors": False}
    yield compare(
        "RVFL, 100 penalties on 124 windows", create_model("dns-rvfl", nodes=45, **shared), "Ridge", ridge, 20
    )
    krls = create_model(
        "dns-krls", kernel="gaussian", length_scale=3, grid={"penalty": list(np.logspace(-3, 2, 100))}, **shared
    )
    yield compare("KRLS, 100 penalties on 124 windows", krls, "KernelRidge", kernel_ridge, 5)


PEER = """
import sys, time, warnings, numpy as np
from statsforecast.models import AutoARIMA
warnings.simplefilter("ignore")
series = np.load(sys.argv[1])
AutoARIMA().fit(series[0])
start = time.perf_counter()
np.save(sys.argv[1], [AutoARIMA(max_p=3, max_q=3).fit(row[:-12]).predict(12)["mean"] for row in series])
print(time.perf_counter() - start)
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
