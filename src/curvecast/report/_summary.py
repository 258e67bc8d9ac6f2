"""The board's first screen."""

from curvecast.report._balance_sheet import REGIME_NAMES, regime_charges
from curvecast.report._blocks import Figure, Money, Section, Tables, about, fixed, percent, share, span, where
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
    points = [f"{row.place}: {row.message}" for row in warnings.itertuples()]
    if len(points) > _MOST_POINTS:
        points[_MOST_POINTS - 1 :] = [f"{len(points) - _MOST_POINTS + 1} more warnings stand under Data quality."]
    return Section(
        "Summary", [headline(tables), "What needs attention:" if points else "The run raised no warnings.", points]
    )
