"""The board's first screen."""

from curvecast.report._balance_sheet import REGIME_NAMES, regime_charges
from curvecast.report._blocks import Figure, Money, Section, Tables, about, fixed, percent, ratio, share, span, where
from curvecast.schemas import Horizon

_MOST_POINTS = 5


def headline(tables: Tables) -> list[Figure]:
    """The five or six figures that the terminal, the report and the Prefect UI all show."""
    money, _facts = Money.of(tables), about(tables)
    sheet = tables["balance_sheet"].set_index("item")
    assets, liabilities, own_funds = sheet["value"]
    figures = [Figure("Own funds", money.words(own_funds), f"assets {money(assets)}, liabilities {money(liabilities)}")]
    if "standard_formula" not in tables:
        return figures + _risk_figures(tables, money, own_funds)
    charges = regime_charges(tables)
    today = tables["solvency"].iloc[0]
    if today["risk_margin"]:
        own_funds = today["own_funds"]
        figures = [
            Figure(
                "Own funds", money.words(own_funds), f"{figures[0].remark}, risk margin {money(today['risk_margin'])}"
            )
        ]
    figures.append(
        Figure(
            "Solvency ratio",
            ratio(today["solvency_ratio"]),
            f"on a requirement for {about(tables)['requirement_covers']}",
        )
    )
    worst, other = charges.iloc[0], charges.iloc[1]
    binding = "neither shock gives a loss" if worst["shock"] == "none" else f"the {worst['shock']} shock binds"
    remark = f"{binding}; {money(other['charge'])} under the {REGIME_NAMES[other['regime']]}"
    figures += [
        Figure("Standard-formula charge", money.words(worst["charge"]), remark),
        *_risk_figures(tables, money, own_funds),
    ]
    durations = [
        f"{side} {fixed(1)(years)} years" for side, years in sheet["effective_duration"].iloc[:2].dropna().items()
    ]
    change = money.words(100 * sheet.loc["own funds", "change_per_bp"])
    return [
        *figures,
        Figure("Own funds per 1 point rise in rates", change, f"to first order; duration of {', '.join(durations)}"),
    ]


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
        steps = tables["movement"].set_index("step")
        causes, total = steps.iloc[1:-1], steps.iloc[-1] - steps.iloc[0]
        moved = {
            name: f"{'rose' if change >= 0 else 'fell'} by {money.words(abs(change))}" for name, change in total.items()
        }
        sentences.append(
            f"Since {facts['last_month']}, own funds {moved['own_funds']}, mostly through the "
            f"{causes['own_funds'].abs().idxmax()}, and the value at risk {moved['value_at_risk']}."
        )
    if "breaches" in tables:
        last = where(tables["breaches"], threshold="a ratio of 100%").iloc[-1]
        sentences.append(
            f"The chance that the solvency ratio is under 100% at some year end of the {last['year']}-year plan "
            f"is {percent(1)(last['by_year_end_share'])}."
        )
    # A reverse stress loses what it was asked to.
    if "stresses" in tables and len(stresses := tables["stresses"].query("method != 'reverse'")):
        worst = stresses.iloc[0]
        sentences.append(
            f"The worst of {len(stresses)} stresses ({worst['method']}, {worst['scenario']}) loses "
            f"{money.words(worst['loss'])}."
        )
    return [" ".join(sentences)]


def _concerns(tables: Tables) -> list[str]:
    """What the figures themselves call for, before the findings."""
    model, points = about(tables)["headline_model"], []
    if "risk" in tables and "solvency" in tables:
        charge = tables["solvency"]["charge"].iloc[0]
        for row in where(tables["risk"], model=model, level=0.995).itertuples():
            if Horizon.parse(row.horizon).years == 1 and row.value_at_risk > 1.1 * charge > 0:
                points.append(
                    f"The firm's own one-year loss is {row.value_at_risk / charge:.1f} times the standard "
                    "formula's interest-rate charge."
                )
    for row in where(tables["scoreboard"], model=model).itertuples() if "scoreboard" in tables else ():
        if (missed := row.missed_below_99 + row.missed_above_99) > 0.02:
            points.append(
                f"In backtests at {span(row.horizon)}, the model's 99% interval was missed {missed:.1%} of the "
                "time, so it may understate the risk."
            )
    return points
