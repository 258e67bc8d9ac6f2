"""The few figures that the terminal, the report and the Prefect UI all show, and their caveats."""

from curvecast.report.render._blocks import Figure
from curvecast.report.render._formats import Money, capitalised, horizon_words, written
from curvecast.report.sections._ratio_wording import ratio_beside
from curvecast.report.sections._wording import SYNTHETIC_RATES, money_of, rules_name
from curvecast.results import Fact, FindingCheck, Limits, Origin, RunView, SheetItem, Shock, units
from curvecast.schemas.results import CAPITAL, FINDINGS, RISK, SOLVENCY, STANDARD_FORMULA


def headline_figures(results: RunView) -> list[Figure]:
    """A market of prices alone has no standard formula, and so only own funds and the value at risk."""
    money = money_of(results)
    if not results.has(STANDARD_FORMULA):
        return [_own_funds(results, money), *_values_at_risk(results, money)]
    return [
        _own_funds(results, money),
        _solvency_ratio(results),
        _charge(results, money),
        *_values_at_risk(results, money),
        _sensitivity(results, money),
    ]


def caveats(results: RunView) -> list[str]:
    """What a reader must know before any figure: one paragraph, or none."""
    sentences = []
    if results.facts[Fact.RATES] == Origin.SYNTHETIC:
        sentences.append(SYNTHETIC_RATES)
    if results.facts[Fact.PORTFOLIO] == Origin.EXAMPLE:
        sentences.append("The balance sheet is an example, not a real insurer's.")
    if results.has(FINDINGS):
        late = results.table(FINDINGS).where(check=FindingCheck.NOT_ARRIVED)
        sentences += map(capitalised, late["message"])
    return [" ".join(sentences)] if sentences else []


def _own_funds(results: RunView, money: Money) -> Figure:
    sides = (SheetItem.ASSETS, SheetItem.LIABILITIES)
    parts = [f"{side} {money.number(results.balance_sheet.value(side))}" for side in sides]
    if results.has(SOLVENCY):
        margin = results.solvency_in_force["risk_margin"]
        parts.append(f"risk margin {money.number(margin)}" if margin else "no risk margin is configured")
    return Figure("Own funds", money.words(results.own_funds), ", ".join(parts))


def _solvency_ratio(results: RunView) -> Figure:
    lacking = results.facts.get(Fact.REQUIREMENT_LACKS)
    size = money_of(results).number(results.solvency_in_force["requirement"])
    if lacking:
        scope = f"the requirement lacks these modules: {lacking}"
        if results.has(CAPITAL):
            scope = f"SCR {size}; {scope}"
    elif results.has(CAPITAL):
        scope = f"on a capital requirement (SCR) of {size}"
    else:
        scope = f"on a requirement for {results.facts[Fact.REQUIREMENT_COVERS]}"
    ratio = results.solvency_in_force["solvency_ratio"]
    return Figure("Solvency ratio", ratio_beside(ratio, Limits(results)), scope)


def _charge(results: RunView, money: Money) -> Figure:
    formula = results.standard_formula
    shock = formula.binding_shock(results.regime)
    binding = "neither shock gives a loss" if shock == Shock.NONE else f"the {shock} shock binds"
    under_other_rules = [
        f"{money.number(formula.charge(regime))} under the {rules_name(regime)}"
        for regime in results.solvency.regimes
        if regime != results.regime
    ]
    remark = "; ".join(["for interest rates", binding, *under_other_rules])
    return Figure("Standard-formula charge", money.words(formula.charge(results.regime)), remark)


def _values_at_risk(results: RunView, money: Money) -> list[Figure]:
    model = results.headline_model
    horizons = results.risk.headline_horizons(model) if results.has(RISK) else []
    if not horizons:
        return [Figure("Value at risk", "not available", f"{model} failed; see the findings")]
    figures = []
    for horizon in horizons:
        loss = results.risk.value_at_risk(model, horizon)
        share = results.share_of_own_funds(loss)
        remark = f"model: {model}"
        if share is not None:
            remark = f"{written(share, units.SHARE.with_digits(0))} of own funds; {remark}"
        figures.append(Figure(f"Value at risk, {horizon_words(horizon)}, 99.5%", money.words(loss), remark))
    return figures


def _sensitivity(results: RunView, money: Money) -> Figure:
    sheet = results.balance_sheet
    durations = [f"{side} {written(years, units.YEARS)} years" for side, years in sheet.effective_durations.items()]
    remark = f"to first order; duration of {', '.join(durations)}"
    return Figure("Own funds per 1 point rise in rates", money.words(sheet.own_funds_per_point), remark)
