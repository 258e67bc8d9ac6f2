"""Figures 9 and 10 of Charpentier and Villa, from Diebold and Li's yields.

python examples/stress_figures.py DATA PICTURE.png
"""

import sys
from pathlib import Path

from matplotlib.figure import Figure

from curvecast.curves import build_history
from curvecast.history import History
from curvecast.schemas import MarketSettings
from curvecast.sources import read_market
from curvecast.stress import decompose

if __name__ == "__main__":
    file = Path(sys.argv[1]) / "research/dieboldli2006.txt"
    history, _ = build_history(read_market(MarketSettings(inputs=[str(file)], quotes="zero", tenor_unit="months")))
    scenarios = decompose(History.from_frame(history.to_frame().loc["1972":, "3M":])).scenarios()
    figure = Figure(figsize=(10, 7), layout="constrained")
    titles = {f"IC{number} ": f"Figure 9: component {number} alone" for number in (1, 2, 3)}
    titles["IC corner "] = "Figure 10: the three together"
    for axes, (prefix, title) in zip(figure.subplots(2, 2).flat, titles.items(), strict=True):
        for name, moves in scenarios[scenarios.index.str.startswith(prefix)].iterrows():
            axes.plot(100 * moves, label=name.removeprefix(prefix))
        axes.set(title=title, xlabel="Maturity, years", ylabel="Change in 12 months, points")
        axes.legend(fontsize=7, loc="center left", bbox_to_anchor=(1, 0.5))
    figure.savefig(sys.argv[2], dpi=80)
