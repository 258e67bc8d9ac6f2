"""The forecasting tables of Moudiki's thesis, by its own protocol, which is optimistic, beside the random walk.

python examples/thesis.py DATA
"""

import sys
from pathlib import Path

import numpy as np
import pandas as pd

from curvecast.curves import build_history
from curvecast.history import History, Series
from curvecast.models import create_model, thesis_protocol
from curvecast.schemas import MarketSettings
from curvecast.sources import read_market

# Section B.4.1: the best RMSE in percent, with the Gaussian, Matern 3/2 and Matern 5/2 kernels.
THESIS_B = {"krls": (0.5839, 0.5136, 0.5781), "dns-krls": (0.6042, 0.6039, 0.6042)}


def history_of(path):
    return build_history(read_market(MarketSettings(inputs=[str(path)])))[0]


def table(title, history, window, steps, rows, scale=1):
    """Each row is a label, the thesis's mean RMSE, a model and its settings."""
    results = {}
    for label, printed, name, settings in rows:
        model = create_model(name, window=window, fitting_errors=False, **settings)
        best = thesis_protocol(model, history, steps).iloc[0]
        results[label] = {"thesis": printed, **(scale * best[["optimistic_rmse", "median", "worst", "random_walk"]])}
    print(f"\n{title}\n{pd.DataFrame(results).T.to_string(float_format='{:.4g}'.format)}", flush=True)


def swaps(data):
    history = history_of(data / "fred/swaps-monthly")
    network = {"nodes": 45, "decay": 1 / 24}
    fixed = network | {"direct_penalty": 4.6416, "hidden_penalty": 774.2637}
    table(
        "Table 3.9",
        history,
        36,
        36,
        [("DNS-RVFL as stated", 0.0120, "dns-rvfl", fixed), ("best of the grid", 0.01206, "dns-rvfl", network)],
    )
    grid = thesis_protocol(create_model("dns-rvfl", window=36, fitting_errors=False, **network), history, 36)
    print("\nAppendix .0.5: the log RMSE by penalty")
    print(
        np.log(grid.round(7).pivot(index="hidden_penalty", columns="direct_penalty", values="optimistic_rmse"))
        .rename(index="{:.3g}".format, columns="{:.3g}".format)
        .round(2)
        .to_string()
    )
    for title, length, printed, (tau, both, speed, components) in (
        ("Table 2.11", 6, (0.00481, 0.00481, 0.00468), (1.6042, 1.625, 177.8279, 6)),
        ("Table 2.12", 36, (0.01489, 0.01484, 0.01452), (1.4271, 1.575, 14.678, 4)),
    ):
        models = [
            ("NS", "dns-arima", {"decay": 1 / tau}),
            ("NSS", "dns-arima", {"factors": "svensson", "decay": 1 / both, "second_decay": 1 / both}),
            ("CMN", "fpca", {"method": "arima", "mean_reversion": speed, "components": components}),
        ]
        table(
            title,
            history,
            length,
            length,
            [(label, figure, *model) for (label, *model), figure in zip(models, printed, strict=True)],
        )


def greene(data):
    raw = read_market(MarketSettings(inputs=[str(data / "research/greene_2007_tableF5_2.csv")])).quotes.pivot(
        index="date", columns="series", values="value"
    )
    frame = (400 * np.log(raw[["realcons", "realdpi", "cpi_u"]]).diff()).assign(tbilrate=raw["tbilrate"]).iloc[2:]
    print(f"\nTable A.1\n{frame.describe().T.round(3).to_string()}")
    history = History.from_frame(frame, [Series(name, "exogenous") for name in frame])
    stack, ridges = {"row_share": 0.8}, {"direct_penalty": 21.54435, "hidden_penalty": 21.54435}
    rows = [
        ("RVFL", 2.3763, "rvfl", {"lags": 3, "nodes": 100, "direct_penalty": 10000, "hidden_penalty": 100}),
        ("bagging", 2.3034, "rvfl-bagging", {"nodes": 1, "members": 100, **ridges}),
        ("boosting", 2.3261, "rvfl-boosting", {"lags": 3, "nodes": 1, "learning_rate": 0.202, "iterations": 10}),
        ("stacking, ridge", 2.3676, "rvfl-stacking", {"lags": 3, "meta_penalty": 21.54435, **stack}),
        (
            "stacking, least squares",
            2.5058,
            "rvfl-stacking",
            {"meta_learner": "least-squares", "meta_penalty": 1, **stack},
        ),
        (
            "stacking, non-negative",
            2.5115,
            "rvfl-stacking",
            {"meta_learner": "non-negative", "meta_penalty": 1, **stack},
        ),
        ("VAR", 2.498, "dns-var", {"factors": "none"}),
    ]
    # The thesis scores on the later half of the data alone.
    table("Appendix A.5.1, four quarters ahead", history.last(len(history) // 2), 24, 4, rows)


def bundesbank(data):
    daily = history_of(data / "bundesbank/svensson-daily")
    history = History.from_frame(daily.sampled("m").to_frame().loc["2002":"2015-11", "1Y":])
    powers = [0.01, 0.1, 1.0, 10.0, 100.0]
    grid = {"length_scale": powers, "penalty": [1e-4, *powers]}
    rows = [
        (f"{name} {kernel}", figure, name, {"kernel": kernel, "grid": grid | extra})
        for name, extra, figures in (
            ("krls", {"tenor_scale": [1.0, 10.0]}, THESIS_B["krls"]),
            ("dns-krls", {"decay": [1.0, 0.12, 0.033]}, THESIS_B["dns-krls"]),
        )
        for kernel, figure in zip(("gaussian", "matern-3/2", "matern-5/2"), figures, strict=True)
    ]
    table(
        "Chapter B, 12 months, in percent; the thesis used swaps, and this is the Bund curve",
        history,
        12,
        12,
        rows,
        100,
    )


if __name__ == "__main__":
    for chapter in (swaps, greene, bundesbank):
        chapter(Path(sys.argv[1]))
