"""Today's curves, and the history behind them."""

from typing import Any

import numpy as np

from curvecast.report.render._blocks import Block, Section, Tables, about, fixed, percent, table, where
from curvecast.report.render._charts import chart
from curvecast.report.sections._balance_sheet import REGIME_NAMES
from curvecast.report.sections._model_details import plain_table
from curvecast.schemas import format_tenor

_CURVES = {"market": "Market", "liability": "Regulatory", "up": "Up shock", "down": "Down shock"}
_PARAMETERS = {
    "ufr": ("Ultimate forward rate", percent(2)),
    "llp": ("Last liquid or first smoothing point", fixed(0, suffix=" years")),
    "cra": ("Credit risk adjustment", fixed(1, 1e4, " bp")),
    "va": ("Volatility adjustment", fixed(1, 1e4, " bp")),
    "alpha": ("Alpha", fixed(6)),
    "va_alpha": ("Alpha with the adjustment", fixed(6)),
    "llfr": ("Last liquid forward rate", percent(4)),
}
_LONGEST_SHOWN = 80


def curves_section(tables: Tables) -> Section:
    if "curves" not in tables:
        return Section("Curves")
    facts, quotes = about(tables), tables["quotes"]
    curves = tables["curves"].query(f"tenor <= {_LONGEST_SHOWN}")

    def draw(rates: Any, forwards: Any) -> None:
        for name, label in _CURVES.items():
            rows = where(curves, curve=name, regime=about(tables)["regime"])
            rows = rows[rows["tenor"] <= quotes["tenor"].max()] if name == "market" else rows
            (line,) = rates.plot(
                rows["tenor"], 100 * rows["annual"], "--" if name in ("up", "down") else "-", label=label
            )
            if name in ("market", "liability"):
                forwards.plot(
                    rows["tenor"],
                    100 * rows["forward"],
                    color=line.get_color(),
                    drawstyle="steps-pre" if name == "market" else "default",
                )
        for regime, rows in where(curves[curves["regime"] != facts["regime"]], curve="liability").groupby("regime"):
            (line,) = rates.plot(rows["tenor"], 100 * rows["annual"], ":", label=f"Regulatory, {REGIME_NAMES[regime]}")
            forwards.plot(rows["tenor"], 100 * rows["forward"], ":", color=line.get_color())
        for name, rows in where(curves[curves["curve"].str.startswith("market ")], regime=facts["regime"]).groupby(
            "curve"
        ):
            shown = rows[rows["tenor"] <= quotes["tenor"].max()]
            rates.plot(shown["tenor"], 100 * shown["annual"], label=name.capitalize())
        rates.set(title="Zero rates, annually compounded", xlabel="Years", ylabel="%")
        forwards.set(title="Instantaneous forward rates", xlabel="Years", ylabel="%")

    def draw_methods(*panels: Any) -> None:
        for number, (method, rows) in enumerate(tables["curve_methods"].groupby("method", sort=False)):
            panel = 2 if method in ("nelson-siegel", "svensson") else int(number > 3)
            panels[panel].plot(rows["tenor"], 100 * rows["forward"], color=f"C{number}", linewidth=1.1, label=method)
        for panel, title in zip(panels, ("Bootstraps", "Short-rate curves", "Smooth fits"), strict=True):
            panel.set(title=title, xlabel="Years", ylabel="%")

    used = tables["parameters"]
    described = [
        _PARAMETERS.get(name, (name[0].upper() + name[1:].replace("_", " "), "{:.6g}".format))
        for name in used["parameter"]
    ]
    used = used.assign(
        parameter=[label for label, _ in described],
        value=[form(value) for (_, form), value in zip(described, used["value"], strict=True)],
    )
    return Section(
        "Curves",
        [
            f"The market curve is built by the {facts['curve_method']} method from {len(quotes)} {facts['curve']} "
            f"quotes of {facts['quote_date']}. The {REGIME_NAMES[facts['regime']]} apply to liabilities.",
            chart("The valuation date's curves", draw, panels=2),
            chart(
                "Instantaneous forward rates by each method; all but the last two reprice the quotes",
                draw_methods,
                panels=3,
            ),
            table(
                "Parameters",
                used,
                regime=("Rules", lambda name: REGIME_NAMES.get(name, str(name))),
                parameter=("Parameter", str),
                value=("Value", str),
                source=("Source", str),
            ),
            table(
                "Quotes, and what the market curve gives back",
                quotes,
                folded=True,
                tenor=("Tenor", format_tenor),
                quote=("Quote", str),
                compounding=("Compounding", str),
                rate=("Rate", percent(4)),
                repriced=("Repriced", percent(4)),
            ),
        ],
    )


def history_section(tables: Tables) -> Section:
    statistics = plain_table(
        "Changes from one date to the next: moments, and Ljung-Box tests to lag 20", tables["change_statistics"]
    )
    if "factors" not in tables:
        return Section("History and factors", [statistics])
    history, factors = tables["history"].set_index("date"), tables["factors"].set_index("date")
    names = list(tables["component_loadings"]["series"]) if "components" in tables else list(history.columns)
    shown = [names[i] for i in np.unique(np.linspace(0, len(names) - 1, 3).round().astype(int))]

    def draw(rates: Any, shapes: Any) -> None:
        for name in shown:
            rates.plot(100 * history[name], label=name, linewidth=1)
        for number, name in enumerate(factors.columns.drop("fit_error")):
            shapes.plot(100 * factors[name], label=name.capitalize(), color=f"C{number + 3}", linewidth=1)
        rates.set(title="Month-end rates", ylabel="%")
        shapes.set(title="Nelson-Siegel factors", ylabel="%")

    blocks: list[Block] = [chart(f"The history from {history.index[0]:%B %Y}", draw, panels=2)]
    if "components" in tables:
        loadings, components = tables["component_loadings"], tables["components"]

        def draw_components(axes: Any) -> None:
            for row in components.itertuples():
                label = f"{row.component}: {percent(1)(row.variance_share)} of the variance"
                axes.plot(
                    loadings["tenor"],
                    1e4 * row.deviation * loadings[row.component],
                    marker="o",
                    markersize=3,
                    label=label,
                )
            axes.set(xlabel="Years", ylabel="bp")

        blocks.append(
            chart(
                "Principal components of monthly changes: a move of one standard deviation", draw_components, height=2.6
            )
        )
    return Section("History and factors", [*blocks, statistics])
