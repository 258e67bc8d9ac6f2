"""The valuation date's curves."""

from functools import partial

import pandas as pd

from curvecast.report.render._blocks import Block, Section
from curvecast.report.render._charts import chart
from curvecast.report.render._formats import PERCENT, capitalised
from curvecast.report.render._panel import Dashes, Panel, colour_number
from curvecast.report.render._tables import Headings, Shown, table
from curvecast.report.sections._wording import RULES_COLUMN, rules_name
from curvecast.results import CurveRole, Fact, RunView, where
from curvecast.schemas.results import CURVE_METHODS, CURVES, FOREIGN_CURVES, FOREIGN_PARAMETERS, PARAMETERS, QUOTES

_LONGEST_SHOWN = 80  # years
_LINES: dict[str, tuple[str, Dashes]] = {  # the label and the dashes
    CurveRole.MARKET: ("Market", "solid"),
    CurveRole.LIABILITY: ("Regulatory", "solid"),
    CurveRole.UP: ("Up shock", "dashed"),
    CurveRole.DOWN: ("Down shock", "dashed"),
}
_BOOTSTRAPS = ("log-linear", "linear", "cubic", "monotone-convex")
_SMOOTH_FITS = ("nelson-siegel", "svensson")
_PARAMETER_NAMES = {
    "ufr": "Ultimate forward rate",
    "llp": "Last liquid or first smoothing point",
    "cra": "Credit risk adjustment",
    "va": "Volatility adjustment",
    "va_alpha": "Alpha with the adjustment",
    "llfr": "Last liquid forward rate",
}


def curves_section(results: RunView) -> Section:
    if not results.has(CURVES):
        return Section("Curves")
    facts = results.facts
    quotes = results.table(QUOTES).rows
    blocks: list[Block] = [
        f"The market curve is built by the {facts[Fact.CURVE_METHOD]} method from {len(quotes)} {facts[Fact.CURVE]} "
        f"quotes of {facts[Fact.QUOTE_DATE]}. The {rules_name(results.regime)} apply to liabilities.",
        chart("The valuation date's curves", partial(_draw_curves, results), panels=2),
        chart(
            "Instantaneous forward rates by each method; all but the last two reprice the quotes",
            partial(_draw_methods, results.table(CURVE_METHODS).rows),
            panels=3,
        ),
        table("Parameters", results.table(PARAMETERS).rows, PARAMETERS, _parameter_headings()),
        table(
            "Quotes, and what the market curve gives back",
            quotes,
            QUOTES,
            {"tenor": "Tenor", "quote": "Quote", "compounding": "Compounding", "rate": "Rate", "repriced": "Repriced"},
            folded=True,
        ),
    ]
    return Section("Curves", [*blocks, *_foreign_blocks(results)])


def _parameter_name(parameter: str) -> str:
    return _PARAMETER_NAMES.get(parameter, capitalised(parameter.replace("_", " ")))


def _foreign_blocks(results: RunView) -> list[Block]:
    """A chart for each other currency, and their parameters."""
    if not results.has(FOREIGN_CURVES):
        return []
    in_force = where(results.table(FOREIGN_CURVES).rows, regime=results.regime)
    shown = in_force[in_force["tenor"] <= _LONGEST_SHOWN]
    charts = [
        chart(f"The curves in {currency}", partial(_draw_foreign_curves, curves))
        for currency, curves in shown.groupby("currency")
    ]
    parameters = results.table(FOREIGN_PARAMETERS).rows
    headings = {"currency": "Currency", **_parameter_headings()}
    return [*charts, table("Parameters of the other currencies", parameters, FOREIGN_PARAMETERS, headings, folded=True)]


def _parameter_headings() -> Headings:
    return {
        "regime": RULES_COLUMN,
        "parameter": Shown("Parameter", _parameter_name),
        "value": "Value",
        "source": "Source",
    }


def _draw_foreign_curves(curves: pd.DataFrame, rates: Panel) -> None:
    for role, (label, dashes) in _LINES.items():
        rows = where(curves, curve=role)
        rates.line(rows["tenor"], PERCENT * rows["annual"], label, dashes=dashes)
    rates.set(title="Zero rates, annually compounded", xlabel="Years", ylabel="%")


def _draw_curves(results: RunView, rates: Panel, forwards: Panel) -> None:
    """The curves in force, then the other rules' regulatory curve, then further market curves as far as quotes go."""
    curves = results.table(CURVES).rows
    curves = curves[curves["tenor"] <= _LONGEST_SHOWN]
    in_force = where(curves, regime=results.regime)
    quoted = in_force[in_force["tenor"] <= results.table(QUOTES).rows["tenor"].max()]

    for role, (label, dashes) in _LINES.items():
        rows = where(quoted if role == CurveRole.MARKET else in_force, curve=role)
        colour = rates.line(rows["tenor"], PERCENT * rows["annual"], label, dashes=dashes)
        if role == CurveRole.MARKET:  # in steps: each forward rate holds from the tenor before
            forwards.line(rows["tenor"].repeat(2)[:-1], PERCENT * rows["forward"].repeat(2)[1:], colour=colour)
        elif role == CurveRole.LIABILITY:
            forwards.line(rows["tenor"], PERCENT * rows["forward"], colour=colour)

    under_other_rules = where(curves[curves["regime"] != results.regime], curve=CurveRole.LIABILITY)
    for regime, rows in under_other_rules.groupby("regime"):
        colour = rates.line(
            rows["tenor"], PERCENT * rows["annual"], f"Regulatory, {rules_name(regime)}", dashes="dotted"
        )
        forwards.line(rows["tenor"], PERCENT * rows["forward"], colour=colour, dashes="dotted")

    further_markets = quoted[~quoted["curve"].isin(list(CurveRole))]
    for name, rows in further_markets.groupby("curve"):
        rates.line(rows["tenor"], PERCENT * rows["annual"], label=name.capitalize())

    rates.set(title="Zero rates, annually compounded", xlabel="Years", ylabel="%")
    forwards.set(title="Instantaneous forward rates", xlabel="Years", ylabel="%")


def _draw_methods(methods: pd.DataFrame, bootstraps: Panel, short_rates: Panel, smooth_fits: Panel) -> None:
    panels = dict.fromkeys(_BOOTSTRAPS, bootstraps) | dict.fromkeys(_SMOOTH_FITS, smooth_fits)
    for number, (method, rows) in enumerate(methods.groupby("method", sort=False)):
        panel = panels.get(method, short_rates)
        panel.line(rows["tenor"], PERCENT * rows["forward"], method, colour=colour_number(number), width=1.3)
    bootstraps.set(title="Bootstraps", xlabel="Years", ylabel="%")
    short_rates.set(title="Short-rate curves", xlabel="Years", ylabel="%")
    smooth_fits.set(title="Smooth fits", xlabel="Years", ylabel="%")
