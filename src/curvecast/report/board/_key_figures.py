"""The board's figures as numbers, for the workbook's first sheet."""

from collections.abc import Iterator

from curvecast.report.board._decisions import decisions
from curvecast.report.render._formats import capitalised, horizon_words
from curvecast.report.render._workbook import Summary, SummaryFigure
from curvecast.report.sections._headline import caveats
from curvecast.report.sections._stress_wording import StressWording, stress_name
from curvecast.report.sections._wording import report_title, rules_name
from curvecast.results import Fact, Limits, RunView, SheetItem, Threshold, units
from curvecast.schemas.results import BREACHES, FINDINGS, MOVEMENT, PLAN, RISK, SOLVENCY, STRESSES


def workbook_summary(results: RunView) -> Summary:
    findings = results.table(FINDINGS).rows
    warnings = int((findings["severity"] != "note").sum())
    return Summary(
        title=report_title(results),
        remarks=[
            f"ORSA run “{results.facts[Fact.NAME]}”. Warnings on the sheet findings: {warnings}.",
            *caveats(results),
        ],
        figures=[*_today(results), *_solvency(results), *_risks(results), *_plan(results)],
        decisions=[f"{point.lead} {point.text}" for point in decisions(results)],
    )


def _today(results: RunView) -> Iterator[SummaryFigure]:
    for side in (SheetItem.ASSETS, SheetItem.LIABILITIES):
        yield SummaryFigure(capitalised(side), results.balance_sheet.value(side), units.MONEY, "balance_sheet")
    sheet = "balance_sheet"
    if results.has(SOLVENCY):
        sheet = SOLVENCY.name
        yield SummaryFigure("Risk margin", results.solvency_in_force["risk_margin"], units.MONEY, sheet)
    yield SummaryFigure("Own funds", results.own_funds, units.MONEY, sheet)
    if results.has(MOVEMENT):
        label = f"Their change since {results.facts[Fact.LAST_MONTH]}"
        yield SummaryFigure(label, results.movement.change("own_funds"), units.MONEY, MOVEMENT.name)


def _solvency(results: RunView) -> Iterator[SummaryFigure]:
    if not results.has(SOLVENCY):
        return
    today = results.solvency_in_force
    limits = Limits(results)
    yield SummaryFigure("Solvency capital requirement (SCR)", today["requirement"], units.MONEY, SOLVENCY.name)
    if limits.minimum is not None:
        yield SummaryFigure("Minimum capital requirement (MCR)", limits.minimum, units.MONEY, "capital")
    yield SummaryFigure("Solvency ratio", today["solvency_ratio"], units.SOLVENCY_RATIO, SOLVENCY.name)
    for row in results.solvency.rows.itertuples():
        if row.regime != results.regime:
            label = f"Solvency ratio under the {rules_name(row.regime)}"
            yield SummaryFigure(label, row.solvency_ratio, units.SOLVENCY_RATIO, SOLVENCY.name)
    if limits.own:
        yield SummaryFigure("The firm's limit on the ratio", limits.own.ratio, units.SOLVENCY_RATIO, "run")


def _risks(results: RunView) -> Iterator[SummaryFigure]:
    model = results.headline_model
    for horizon in results.risk.headline_horizons(model) if results.has(RISK) else []:
        label = f"Value at risk, {horizon_words(horizon)}, 99.5%, by {model}"
        yield SummaryFigure(label, results.risk.value_at_risk(model, horizon), units.MONEY, RISK.name)
    if results.has(STRESSES) and len((stresses := results.stresses.with_a_computed_loss()).rows):
        worst = stresses.worst
        keys = (worst["method"], worst["scenario"])
        remark = f"{stress_name(*keys)}. {StressWording(results).moves(*keys)}."
        yield SummaryFigure("Loss in the worst stress", worst["loss"], units.MONEY, STRESSES.name, remark)
        lowest = stresses.rows["solvency_ratio"].min()
        yield SummaryFigure("Lowest ratio after a stress", lowest, units.SOLVENCY_RATIO, STRESSES.name)


def _plan(results: RunView) -> Iterator[SummaryFigure]:
    if results.has(PLAN):
        last = results.plan.central.iloc[-1]
        label = f"Ratio in year {last['year']} of the central plan"
        yield SummaryFigure(label, last["solvency_ratio"], units.SOLVENCY_RATIO, PLAN.name)
    if results.has(BREACHES):
        years = results.breaches.plan_years
        chance = results.breaches.at(Threshold.SCR, year=years)["by_year_end_share"]
        yield SummaryFigure(f"Chance of a ratio below 100% by year {years}", chance, units.SHARE, BREACHES.name)
