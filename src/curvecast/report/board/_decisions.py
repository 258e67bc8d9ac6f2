"""What the tables put before the board, the most urgent first."""

from collections.abc import Iterator

from curvecast.report.render._blocks import Point
from curvecast.report.render._formats import horizon_words, written
from curvecast.report.sections._ratio_wording import gap_words, level_name, ratio_beside
from curvecast.report.sections._wording import money_of
from curvecast.results import Fact, FindingCheck, Limits, Rules, RunView, Threshold, units
from curvecast.schemas import CENTRAL_PLAN
from curvecast.schemas.results import BREACHES, FINDINGS, PLAN, SCOREBOARD, SOLVENCY, STRESSES, VOLATILITY_ADJUSTMENT

_NOTABLE_CHANCE = 0.05  # of a ratio under 100% during the plan
_FROM_FINDINGS = {
    FindingCheck.NOT_ARRIVED: Point("Market data are late.", "Decide whether to wait for them before using this."),
    FindingCheck.PROXY_IN_DOUBT: Point(
        "A proxy of the liabilities is in doubt,", "and so is what rests on it. Have it checked before relying on this."
    ),
    FindingCheck.LIQUIDITY: Point("Cash runs short in the plan.", "Decide what would be sold or borrowed."),
}


def decisions(results: RunView) -> list[Point]:
    """Today's breaches, then reasons to doubt the figures, then what lies ahead, and last the doubts about models."""
    if not results.has(SOLVENCY):
        return [*_doubts(results), *_models(results)]
    limits = Limits(results)
    ahead = [*_other_cases(results, limits), *_plan(results, limits), *_stresses(results, limits)]
    return [*_today(results, limits), *_doubts(results), *ahead, *_models(results)]


def _today(results: RunView, limits: Limits) -> Iterator[Point]:
    money = money_of(results)
    if limits.minimum_shortfall:
        remedy = f"It takes {gap_words(limits.minimum_shortfall, money)} more. Tell the supervisor at once."
        yield Point("The minimum capital requirement is breached.", remedy)
    if level := limits.breached_by(results.solvency_in_force["solvency_ratio"]):
        remedy = "Tell the supervisor, and agree a recovery plan."
        if level != limits.required:
            remedy = "Decide whether to add capital or to cut risk."
        shortfall = gap_words(limits.headroom(level), money)
        yield Point(f"The ratio is below {level_name(level)}.", f"It takes {shortfall} more. {remedy}")


def _doubts(results: RunView) -> Iterator[Point]:
    if lacking := results.facts.get(Fact.REQUIREMENT_LACKS):
        yield Point("The requirement is incomplete.", f"It lacks: {lacking}. Have them added, or confirm they are nil.")
    findings = results.table(FINDINGS).rows
    raised = set(findings.loc[findings["severity"] != "note", "check"])
    yield from (point for check, point in _FROM_FINDINGS.items() if check in raised)


def _other_cases(results: RunView, limits: Limits) -> Iterator[Point]:
    """Each counts only if it breaches a level that today's ratio does not."""
    today = results.solvency_in_force["solvency_ratio"]
    if results.regime != Rules.SOLVENCY2_2027 and Rules.SOLVENCY2_2027 in results.solvency.regimes:
        ratio = results.solvency.at(Rules.SOLVENCY2_2027)["solvency_ratio"]
        if (level := limits.breached_by(ratio)) and today >= level.ratio:
            text = f"That is below {level_name(level)}. Decide how to prepare."
            yield Point(f"The 2027 rules would give {ratio_beside(ratio, limits)}.", text)
    if results.has(VOLATILITY_ADJUSTMENT):
        ratio = results.table(VOLATILITY_ADJUSTMENT).at(results.regime, "without")["solvency_ratio"]
        if ratio < 1 <= today:
            text = f"Without it the ratio is {ratio_beside(ratio, limits)}. Decide what would restore it."
            yield Point("Solvency rests on the volatility adjustment.", text)


def _plan(results: RunView, limits: Limits) -> Iterator[Point]:
    """One point, on the worst thing that the plan shows."""
    for level in limits.levels:
        if results.has(PLAN) and len(firsts := results.plan.first_year_ends_below(level.ratio)):
            first = firsts.iloc[0]
            plan = "The plan" if first["plan"] == CENTRAL_PLAN else f"With “{first['plan']}”, the plan"
            text = f"The ratio is {ratio_beside(first['solvency_ratio'], limits)} in year {first['year']}."
            yield Point(f"{plan} is below {level_name(level)}.", f"{text} Review dividends, new business and risk.")
            return
        if level == limits.required and results.has(BREACHES):
            years = results.breaches.plan_years
            chance = results.breaches.at(Threshold.SCR, year=years)["by_year_end_share"]
            if chance >= _NOTABLE_CHANCE:
                text = f"The chance is {written(chance, units.SHARE)} by year {years}. Decide if that is acceptable."
                yield Point("The ratio may fall below 100% in the plan.", text)
                return


def _stresses(results: RunView, limits: Limits) -> Iterator[Point]:
    if not results.has(STRESSES):
        return
    stresses = results.stresses.with_a_computed_loss()
    for level in limits.levels:
        below = stresses.below(level.ratio)
        if len(below) and results.solvency_in_force["solvency_ratio"] >= level.ratio:
            count = f"{len(below)} of {len(stresses.rows)} stresses {'takes' if len(below) == 1 else 'take'}"
            lowest = ratio_beside(below["solvency_ratio"].iloc[0], limits)
            text = f"The lowest is {lowest}."
            if limits.own and (under_the_limit := len(stresses.below(limits.own.ratio))) > len(below):
                text += f" In all, {under_the_limit} leave it below {level_name(limits.own)}."
            yield Point(f"{count} the ratio below {level_name(level)}.", f"{text} Accept that risk, or cut it.")
            return


def _models(results: RunView) -> Iterator[Point]:
    if results.charge_understates_risk:
        text = f"The firm's own one-year loss from them is {results.charge_multiple:.1f} times the charge."
        yield Point("The standard formula understates the risk of rates.", f"{text} Decide whether to hold more.")
    if results.has(SCOREBOARD) and (misses := results.scoreboard.excessive_misses(results.headline_model)):
        cases = " and ".join(f"{missed:.1%} at {horizon_words(horizon)}" for horizon, missed in sorted(misses.items()))
        text = f"In backtests, the share of outcomes outside its 99% interval was {cases}. Have it reviewed."
        yield Point("The model may understate the risk.", text)
