"""Scenarios, and the losses under them."""

from functools import partial
from typing import Any

import numpy as np
import pandas as pd

from curvecast.report.render._blocks import (
    Block,
    Format,
    Money,
    Section,
    Tables,
    about,
    percent,
    share,
    span,
    table,
    where,
)
from curvecast.report.render._charts import chart
from curvecast.schemas import UNIT_NAMES, Horizon

_BANDS = {"99% of scenarios": ("q0.005", "q0.995", 0.15), "90% of scenarios": ("q0.05", "q0.95", 0.3)}


def scenarios_section(tables: Tables) -> Section:
    if "risk" not in tables:
        return Section("Scenarios")
    money, facts = Money.of(tables), about(tables)
    risk = tables["risk"].sort_values(
        "horizon", key=lambda texts: texts.map(lambda text: Horizon.parse(text).years), kind="stable"
    )
    columns: dict[str, tuple[str, Format]] = {
        "horizon": ("Horizon", span),
        "model": ("Model", str),
        "level": ("Level", share),
        "value_at_risk": ("Value at risk", money),
        "standard_error": ("Monte Carlo error", money),
        "expected_shortfall": ("Expected shortfall", money),
    }
    blocks: list[Block] = [
        f"Each model gives {int(facts['paths']):,} scenarios. Each scenario's move is applied at once to "
        "today's balance "
        "sheet, which is revalued in full. The Monte Carlo error is one standard error from the number of scenarios "
        "alone; the differences between the models show the larger uncertainty.",
        table(f"Loss of own funds, {money.unit}", risk.query("level == 0.995"), False, **columns),
        table("At other levels", risk.query("level != 0.995"), True, **columns),
    ]
    model = facts["headline_model"]
    for horizon, fan in where(tables["scenario_quantiles"], model=about(tables)["headline_model"]).groupby(
        "horizon", sort=False
    ):
        losses = where(tables["loss_distribution"], model=about(tables)["headline_model"], horizon=horizon)
        worst = where(risk, model=about(tables)["headline_model"], horizon=horizon, level=0.995)["value_at_risk"].iloc[
            0
        ]
        own = {
            name: where(tables[name], model=model, horizon=horizon)
            for name in ("envelopes", "bond_returns", "share_risk")
            if name in tables
        }
        draw = partial(_draw, fan, own.get("envelopes"), losses, worst, money)
        blocks.append(chart(f"{span(horizon).capitalize()} ahead, by {model}", draw, panels=3))
        blocks += _holdings(own, span(horizon), money)
    return Section("Scenarios", blocks)


def _holdings(own: Tables, ahead: str, money: Money) -> list[Block]:
    blocks: list[Block] = []
    if "bond_returns" in own:
        quantiles = {f"q{level}": (share(level), percent(1)) for level in (0.005, 0.05, 0.5, 0.95, 0.995)}
        blocks.append(
            table(
                f"Quantiles of the price return of par bonds over {ahead}",
                own["bond_returns"],
                True,
                years=("Years", str),
                coupon=("Coupon", percent(2)),
                **quantiles,
            )
        )
    if "share_risk" in own:
        columns = {
            "amount": ("Value", money),
            "value_at_risk": ("Value at risk", money),
            "expected_shortfall": ("Expected shortfall", money),
        }
        blocks.append(
            table(
                f"Each share on its own over {ahead}, at 99.5%, {money.unit}",
                where(own["share_risk"], level=0.995),
                True,
                series=("Share", str),
                **columns,
            )
        )
    return blocks


def bands(axes: Any, x: Any, rows: pd.DataFrame, scale: float) -> None:
    for label, (low, high, alpha) in _BANDS.items():
        axes.fill_between(x, scale * rows[low], scale * rows[high], color="C0", alpha=alpha, linewidth=0, label=label)
    axes.plot(x, scale * rows["q0.5"], color="C0", label="Median")


def _draw(
    fan: pd.DataFrame,
    envelope: pd.DataFrame | None,
    losses: pd.DataFrame,
    worst: float,
    money: Money,
    curve: Any,
    path: Any,
    loss: Any,
) -> None:
    end = fan[(fan["step"] == fan["step"].max()) & (fan["curve"] == fan["curve"].iloc[0])]
    has_curve = envelope is not None
    if envelope is not None:
        first = where(envelope, curve=end["curve"].iloc[0])
        curve.plot(
            first["tenor"], 100 * first[["low", "high"]], ":", color="C0", linewidth=1, label="Whole curve inside, 95%"
        )
        bands(curve, end["tenor"], end, 100)
        curve.plot(end["tenor"], 100 * end["current"], "--", color="C1", label="Today")
        curve.set(title="The curve at the horizon", xlabel="Years", ylabel="%")
    else:
        bands(
            curve,
            end["series"],
            end[["q0.005", "q0.05", "q0.5", "q0.95", "q0.995"]].div(end["current"], axis=0) - 1,
            100,
        )
        curve.set(title="Returns at the horizon", ylabel="%")
        curve.tick_params(axis="x", rotation=90)
    name = end["series"].iloc[int(np.abs(end["tenor"].fillna(0) - 10).argmin())]
    rows = fan[fan["series"] == name]
    today = rows.iloc[:1].assign(
        step=0, **{column: rows["current"].iloc[0] for column in rows if column.startswith("q0")}
    )
    rows = pd.concat([today, rows])
    bands(path, rows["step"], rows, 100 if has_curve else 1)
    path.set(
        title=f"{name} on the way",
        xlabel=f"{UNIT_NAMES[Horizon.parse(fan['horizon'].iloc[0]).unit].capitalize()}s ahead",
    )
    edges = np.append(losses["loss_from"], losses["loss_to"].iloc[-1]) * money.scale
    loss.stairs(100 * losses["share"], edges, fill=True, color="C5", alpha=0.6)
    loss.axvline(worst * money.scale, color="C3", label="Value at risk, 99.5%")
    loss.set(title="Loss of own funds", xlabel=money.unit, ylabel="% of scenarios")
