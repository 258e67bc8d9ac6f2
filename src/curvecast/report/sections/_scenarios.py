"""Scenarios, and the losses under them."""

from functools import partial

import numpy as np
import pandas as pd

from curvecast.report.render._blocks import Block, Section, Table
from curvecast.report.render._charts import chart
from curvecast.report.render._fan_chart import draw_fan
from curvecast.report.render._formats import PERCENT, Money, horizon_words, written
from curvecast.report.render._panel import BLUE, GREY, ORANGE, RED, Panel
from curvecast.report.render._tables import Headings, Shown, table
from curvecast.report.sections._wording import money_of
from curvecast.results import SOLVENCY_LEVEL, Fact, Fan, RunView, UnitByRow, benchmark_series, units
from curvecast.schemas import UNIT_NAMES, Horizon
from curvecast.schemas.results import (
    BOND_RETURNS,
    ENVELOPES,
    LOSS_DISTRIBUTION,
    RISK,
    SCENARIO_QUANTILES,
    SHARE_RISK,
    quantile_name,
)

_RETURN_LEVELS = (0.005, 0.05, 0.5, 0.95, 0.995)
_RISK_HEADINGS = {
    "horizon": "Horizon",
    "model": "Model",
    "level": "Level",
    "value_at_risk": "Value at risk",
    "standard_error": "Monte Carlo error",
    "expected_shortfall": "Expected shortfall",
}


def scenarios_section(results: RunView) -> Section:
    if not results.has(RISK):
        return Section("Scenarios")
    money = money_of(results)
    risk = results.risk.by_horizon()
    is_solvency_level = risk["level"] == SOLVENCY_LEVEL
    blocks: list[Block] = [
        f"Each model gives {int(results.facts[Fact.PATHS]):,} scenarios. Each scenario's move is applied at once to "
        "today's balance sheet, which is revalued in full. The Monte Carlo error is one standard error from the "
        "number of scenarios alone; the differences between the models show the larger uncertainty.",
        table(f"Loss of own funds, {money.unit}", risk[is_solvency_level], RISK, _RISK_HEADINGS, money=money),
        table("At other levels", risk[~is_solvency_level], RISK, _RISK_HEADINGS, money=money, folded=True),
    ]
    for horizon, fan in results.scenario_quantiles.fans(results.headline_model).items():
        caption = f"{horizon_words(horizon)} ahead, by {results.headline_model}"
        blocks.append(chart(caption, partial(_draw, results, horizon, fan), panels=3))
        if len(moves := fan.moves_at_horizon()):
            blocks.append(_moves_table(moves, horizon))
        if results.has(BOND_RETURNS):
            blocks.append(_bond_returns_table(results, horizon))
        if results.has(SHARE_RISK):
            blocks.append(_share_risk_table(results, horizon, money))
    return Section("Scenarios", blocks)


def _moves_table(moves: pd.DataFrame, horizon: str) -> Table:
    unit = UnitByRow("kind", {"rate": units.RATE_CHANGE, "spread": units.RATE_CHANGE}, otherwise=units.RETURN)
    quantiles = {quantile_name(level): Shown(written(level, units.CONFIDENCE_LEVEL), unit) for level in _RETURN_LEVELS}
    headings: Headings = {"series": "Risk factor", "kind": "Kind", "current": "Last value", **quantiles}
    caption = f"Quantiles of the risk factors' moves over {horizon_words(horizon)}, with one rate for each curve"
    return table(caption, moves, SCENARIO_QUANTILES, headings)


def _bond_returns_table(results: RunView, horizon: str) -> Table:
    rows = results.table(BOND_RETURNS).where(model=results.headline_model, horizon=horizon)
    quantiles = {quantile_name(level): written(level, units.CONFIDENCE_LEVEL) for level in _RETURN_LEVELS}
    caption = f"Quantiles of the price return of par bonds over {horizon_words(horizon)}"
    return table(caption, rows, BOND_RETURNS, {"years": "Years", "coupon": "Coupon", **quantiles}, folded=True)


def _share_risk_table(results: RunView, horizon: str, money: Money) -> Table:
    rows = results.table(SHARE_RISK).where(model=results.headline_model, horizon=horizon, level=SOLVENCY_LEVEL)
    headings = {
        "series": "Share",
        "amount": "Value",
        "value_at_risk": "Value at risk",
        "expected_shortfall": "Expected shortfall",
    }
    caption = f"Each share on its own over {horizon_words(horizon)}, at 99.5%, {money.unit}"
    return table(caption, rows, SHARE_RISK, headings, money=money, folded=True)


def _draw(results: RunView, horizon: str, fan: Fan, at_horizon: Panel, on_the_way: Panel, losses: Panel) -> None:
    """The curve that discounts, or the prices if there is no curve; one series of them through time; the losses."""
    if results.has(ENVELOPES):
        curve = results.facts[Fact.CURVE]
        envelope = results.table(ENVELOPES).where(model=results.headline_model, horizon=horizon, curve=curve)
        series = fan.at_horizon(curve)
        scale = PERCENT
        _draw_curve(at_horizon, series, envelope)
    else:
        series = fan.returns_at_horizon()
        scale = 1
        _draw_returns(at_horizon, series)
    benchmark = benchmark_series(series)
    draw_fan(on_the_way, fan.from_today(benchmark), "step", scale)
    step_name = UNIT_NAMES[Horizon.parse(horizon).unit]
    on_the_way.set(title=f"{benchmark} on the way", xlabel=f"{step_name.capitalize()}s ahead")
    _draw_losses(losses, results, horizon)


def _draw_curve(axes: Panel, rates: pd.DataFrame, envelope: pd.DataFrame) -> None:
    for edge in ("low", "high"):
        axes.line(envelope["tenor"], PERCENT * envelope[edge], "Whole curve inside, 95%", colour=BLUE, dashes="dotted")
    draw_fan(axes, rates, "tenor", PERCENT)
    axes.line(rates["tenor"], PERCENT * rates["current"], "Today", colour=ORANGE, dashes="dashed")
    axes.set(title="The curve at the horizon", xlabel="Years", ylabel="%")


def _draw_returns(axes: Panel, returns: pd.DataFrame) -> None:
    # Each price's fan is a column: two points wide, and then a gap.
    columns = returns.iloc[np.repeat(np.arange(len(returns)), 3)]
    places = np.add.outer(np.arange(len(returns)), [-0.35, 0.35, np.nan]).ravel()
    draw_fan(axes, columns.assign(place=places), "place", PERCENT)
    axes.set(title="Returns at the horizon", ylabel="%")
    axes.name_places(returns["series"])


def _draw_losses(axes: Panel, results: RunView, horizon: str) -> None:
    money = money_of(results)
    bins = results.table(LOSS_DISTRIBUTION).where(model=results.headline_model, horizon=horizon)
    widths = money.scale * (bins["loss_to"] - bins["loss_from"])
    value_at_risk = results.risk.value_at_risk(results.headline_model, horizon)
    axes.bars(money.scale * bins["loss_from"] + widths / 2, PERCENT * bins["share"], widths, colour=GREY)
    axes.upright(value_at_risk * money.scale, "Value at risk, 99.5%", colour=RED)
    axes.set(title="Loss of own funds", xlabel=money.unit, ylabel="% of scenarios")
