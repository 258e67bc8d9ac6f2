"""The board's first screen."""

import pandas as pd

from curvecast.report.render._blocks import (
    Figure,
    Money,
    Section,
    Tables,
    about,
    fixed,
    percent,
    ratio,
    share,
    span,
    where,
)
from curvecast.report.sections._balance_sheet import REGIME_NAMES, regime_charges
from curvecast.report.sections._solvency import charge_multiple
from curvecast.schemas import Horizon

_MOST_POINTS = 5
_CAUSES = {
    "rules": "the change of rules",
    "time": "the passing of time",
    "curve": "the curve",
    "other markets": "other markets",
    "portfolio": "changes in the portfolio",
}


def headline(tables: Tables) -> list[Figure]:
    """The five or six figures that the terminal, the report and the Prefect UI all show."""
    money = Money.of(tables)
    sheet = tables["balance_sheet"].set_index("item")
    sides = f"assets {money(sheet.loc['assets', 'value'])}, liabilities {money(sheet.loc['liabilities', 'value'])}"
    if "standard_formula" not in tables:
        own_funds = sheet.loc["own funds", "value"]
        return [Figure("Own funds", money.words(own_funds), sides), *_risk_figures(tables, money, own_funds)]
    today = tables["solvency"].iloc[0]
    margin = f"risk margin {money(today['risk_margin'])}" if today["risk_margin"] else "no risk margin is configured"
    return [
        Figure("Own funds", money.words(today["own_funds"]), f"{sides}, {margin}"),
        Figure("Solvency ratio", ratio(today["solvency_ratio"]), _scope(about(tables))),
        _charge_figure(tables, money),
        *_risk_figures(tables, money, today["own_funds"]),
        _sensitivity_figure(sheet, money),
    ]


def _scope(facts: dict[str, str]) -> str:
    if lacking := facts.get("requirement_lacks"):
        return f"the requirement lacks these modules: {lacking}"
    return f"on a requirement for {facts['requirement_covers']}"


def _charge_figure(tables: Tables, money: Money) -> Figure:
    in_force, other = (row for _, row in regime_charges(tables).iterrows())
    binding = "neither shock gives a loss" if in_force["shock"] == "none" else f"the {in_force['shock']} shock binds"
    remark = f"for interest rates; {binding}; {money(other['charge'])} under the {REGIME_NAMES[other['regime']]}"
    return Figure("Standard-formula charge", money.words(in_force["charge"]), remark)


def _sensitivity_figure(sheet: pd.DataFrame, money: Money) -> Figure:
    durations = sheet.loc[["assets", "liabilities"], "effective_duration"].dropna()
    remark = ", ".join(f"{side} {fixed(1)(years)} years" for side, years in durations.items())
    change = money.words(100 * sheet.loc["own funds", "change_per_bp"])
    return Figure("Own funds per 1 point rise in rates", change, f"to first order; duration of {remark}")


def _risk_figures(tables: Tables, money: Money, own_funds: float) -> list[Figure]:
    model = about(tables)["headline_model"]
    risk = where(tables["risk"], model=about(tables)["headline_model"], level=0.995) if "risk" in tables else None
    if risk is None or risk.empty:
        return [Figure("Value at risk", "not available", f"{model} failed; see the findings")]
    rows = sorted(risk.itertuples(), key=lambda row: abs(Horizon.parse(row.horizon).years - 1))
    figures = []
    for row in {
        row.horizon: row for row in (rows[0], min(rows, key=lambda row: Horizon.parse(row.horizon).years))
    }.values():
        part = f"{percent(0)(row.value_at_risk / own_funds)} of own funds; " if own_funds > 0 else ""
        label = f"Value at risk, {span(row.horizon)}, {share(row.level)}"
        figures.append(Figure(label, money.words(row.value_at_risk), f"{part}model: {model}"))
    return figures


def caveats(tables: Tables) -> list[str]:
    facts, sentences = about(tables), []
    if facts["rates"] == "synthetic":
        sentences.append("The rates are the built-in synthetic sample, not market data.")
    if facts["portfolio"] == "example":
        sentences.append("The balance sheet is an example, not a real insurer's.")
    late = where(tables["findings"], check="not arrived")["message"] if "findings" in tables else ()
    sentences += [f"{message[0].upper()}{message[1:]}" for message in late]
    return [" ".join(sentences)] if sentences else []


def summary_section(tables: Tables) -> Section:
    warnings = tables["findings"].query("severity != 'note' and check != 'synthetic'")
    warnings = warnings.sort_values("check", key=lambda checks: checks != "breach", kind="stable")
    points = _concerns(tables) + [
        f"{row.message[0].upper()}{row.message[1:]} ({row.place})" for row in warnings.itertuples()
    ]
    if len(points) > _MOST_POINTS:
        points[_MOST_POINTS - 1 :] = [f"{len(points) - _MOST_POINTS + 1} more warnings stand under Data quality."]
    return Section(
        "Summary",
        [
            headline(tables),
            *_sentences(tables),
            "What needs attention:" if points else "The run raised no warnings.",
            points,
        ],
    )


def _sentences(tables: Tables) -> list[str]:
    money, facts, sentences = Money.of(tables), about(tables), []
    if "movement" in tables:
        sentences.append(_change_sentence(tables["movement"], facts["last_month"], money))
    if "breaches" in tables:
        last = where(tables["breaches"], threshold="a ratio of 100%").iloc[-1]
        sentences.append(
            f"The chance that the solvency ratio is under 100% at some year end of the {last['year']}-year plan "
            f"is {percent(1)(last['by_year_end_share'])}."
        )
    # A reverse stress loses what it was asked to.
    if "stresses" in tables and len(stresses := tables["stresses"].query("method != 'reverse' and loss.notna()")):
        worst = stresses.iloc[0]
        sentences.append(
            f"The worst of {len(stresses)} stresses ({worst['method']}, {worst['scenario']}) "
            f"{'loses' if worst['loss'] >= 0 else 'gains'} {money.words(abs(worst['loss']))}."
        )
    return [" ".join(sentences)]


def _change_sentence(movement: pd.DataFrame, last_month: str, money: Money) -> str:
    steps = movement.set_index("step")
    total = steps.loc["this month"] - steps.loc["last month"]

    def moved(change: float) -> str:
        if money(abs(change)) == money(0):
            return "did not change"
        return f"{'rose' if change > 0 else 'fell'} by {money.words(abs(change))}"

    own_funds = moved(total["own_funds"])
    if own_funds != moved(0):
        causes = steps.loc[steps.index.isin(_CAUSES), "own_funds"]
        main_cause = causes.idxmax() if total["own_funds"] > 0 else causes.idxmin()
        own_funds += f", mostly through {_CAUSES[main_cause]},"
    return f"Since {last_month}, own funds {own_funds} and the value at risk {moved(total['value_at_risk'])}."


def _concerns(tables: Tables) -> list[str]:
    """What the figures themselves call for, before the findings."""
    model, points = about(tables)["headline_model"], []
    if (multiple := charge_multiple(tables)) > 1.1:
        points.append(
            f"The firm's own one-year loss from interest rates is {multiple:.1f} times the standard formula's "
            "interest-rate charge."
        )
    for row in where(tables["scoreboard"], model=model).itertuples() if "scoreboard" in tables else ():
        if (missed := row.missed_below_99 + row.missed_above_99) > 0.02:
            points.append(
                f"In backtests at {span(row.horizon)}, the model's 99% interval was missed {missed:.1%} of the "
                "time, so it may understate the risk."
            )
    return points
