"""The board's first screen."""

from curvecast.report.render._blocks import Block, Section
from curvecast.report.render._formats import Money, capitalised, horizon_words, written
from curvecast.report.sections._headline import headline_figures
from curvecast.report.sections._wording import money_of, rules_name
from curvecast.results import Fact, FindingCheck, RunView, Step, Threshold, units
from curvecast.schemas.results import (
    BREACHES,
    CAPITAL_BY_MODULE,
    FINDINGS,
    MOVEMENT,
    SCOREBOARD,
    STRESSES,
    VOLATILITY_ADJUSTMENT,
)

_MOST_POINTS = 5
_CAUSES = {
    Step.RULES: "the change of rules",
    Step.TIME: "the passing of time",
    Step.CURVE: "the curve",
    Step.OTHER_MARKETS: "other markets",
    Step.PORTFOLIO: "changes in the portfolio",
}
_URGENCY = {  # other warnings have 0
    FindingCheck.PROXY_IN_DOUBT: 3,
    FindingCheck.BREACH: 2,
    FindingCheck.NOT_MODELLED: 1,
    FindingCheck.RISK_LEFT_OUT: 1,
    FindingCheck.NOT_ESTABLISHED: -1,  # these two stand in every month's run
    FindingCheck.PROXY: -1,
}
_RISKS = {  # the other modules' names do as they are
    "interest": "interest-rate",
    "life": "life underwriting",
    "health": "health underwriting",
    "non_life": "non-life underwriting",
    "other_risks": "underwriting and default",
}
_UNCHANGED = "did not change"


def summary_section(results: RunView) -> Section:
    money = money_of(results)
    sentences = [
        _capital_sentence(results),
        _change_sentence(results, money),
        _plan_sentence(results),
        _stress_sentence(results, money),
    ]
    points = [*_concerns(results), *_warnings(results)]
    if len(points) > _MOST_POINTS:
        kept = points[: _MOST_POINTS - 1]
        points = [*kept, f"{len(points) - len(kept)} more warnings stand under Data quality."]
    blocks: list[Block] = [
        headline_figures(results),
        " ".join(filter(None, sentences)),
        "What needs attention:" if points else "The run raised no warnings.",
        points,
    ]
    return Section("Summary", blocks)


def _capital_sentence(results: RunView) -> str | None:
    if not (results.has(CAPITAL_BY_MODULE) and results.solvency_in_force["requirement"] > 0):
        return None
    modules = results.table(CAPITAL_BY_MODULE).where(regime=results.regime)
    largest = modules.loc[modules["contribution"].idxmax(), "module"]
    risk = _RISKS.get(largest, largest)
    ratios = {
        f"under the {rules_name(row.regime)}": row.solvency_ratio
        for row in results.solvency.rows.itertuples()
        if row.regime != results.regime
    }
    without_va = results.table(VOLATILITY_ADJUSTMENT).at(results.regime, "without")["solvency_ratio"]
    if without_va != results.solvency_in_force["solvency_ratio"]:
        ratios["without the volatility adjustment"] = without_va
    cases = " and ".join(f"{written(ratio, units.SOLVENCY_RATIO)} {case}" for case, ratio in ratios.items())
    return f"{capitalised(risk)} risk adds most to the requirement. The ratio would be {cases}."


def _change_sentence(results: RunView, money: Money) -> str | None:
    if not results.has(MOVEMENT):
        return None
    movement = results.movement
    own_funds = _moved(movement.change("own_funds"), money)
    if own_funds != _UNCHANGED:
        own_funds += f", mostly through {_CAUSES[movement.main_cause]},"
    value_at_risk = _moved(movement.change("value_at_risk"), money)
    return f"Since {results.facts[Fact.LAST_MONTH]}, own funds {own_funds} and the value at risk {value_at_risk}."


def _moved(change: float, money: Money) -> str:
    """A change that is too small to show counts as none."""
    if money.number(abs(change)) == money.number(0):
        return _UNCHANGED
    return f"{'rose' if change > 0 else 'fell'} by {money.words(abs(change))}"


def _plan_sentence(results: RunView) -> str | None:
    if not results.has(BREACHES):
        return None
    years = results.breaches.plan_years
    chance = results.breaches.at(Threshold.SCR, year=years)["by_year_end_share"]
    return (
        f"The chance that the solvency ratio is under 100% at some year end of the {years}-year plan "
        f"is {written(chance, units.SHARE)}."
    )


def _stress_sentence(results: RunView, money: Money) -> str | None:
    if not results.has(STRESSES):
        return None
    stresses = results.stresses.with_a_computed_loss()
    if stresses.rows.empty:
        return None
    worst = stresses.worst
    effect = f"{'loses' if worst['loss'] >= 0 else 'gains'} {money.words(abs(worst['loss']))}"
    return f"The worst of {len(stresses.rows)} stresses ({worst['method']}, {worst['scenario']}) {effect}."


def _concerns(results: RunView) -> list[str]:
    """What the figures themselves call for."""
    points = []
    if results.charge_understates_risk:
        points.append(
            f"The firm's own one-year loss from interest rates is {results.charge_multiple:.1f} times the standard "
            "formula's interest-rate charge."
        )
    if results.has(SCOREBOARD):
        for horizon, missed in results.scoreboard.excessive_misses(results.headline_model).items():
            points.append(
                f"In backtests at {horizon_words(horizon)}, the model's 99% interval was missed {missed:.1%} of the "
                "time, so it may understate the risk."
            )
    return points


def _warnings(results: RunView) -> list[str]:
    """The findings above a note, the most urgent first. Synthetic rates have a banner of their own."""
    findings = results.table(FINDINGS).rows
    warnings = findings[(findings["severity"] != "note") & (findings["check"] != FindingCheck.SYNTHETIC)]
    urgency = [_URGENCY.get(check, 0) for check in warnings["check"]]
    ordered = warnings.assign(urgency=urgency).sort_values("urgency", ascending=False, kind="stable")
    return [f"{capitalised(finding.message)} ({finding.place})" for finding in ordered.itertuples()]
