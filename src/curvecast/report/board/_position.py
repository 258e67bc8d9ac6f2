"""Where the firm stands: its ratio in a sentence, the headline figures, and the ratio against its limits."""

import math

from curvecast.report.render._bars import bar_chart
from curvecast.report.render._blocks import Bar, Block, Lead, Note, Section
from curvecast.report.render._formats import capitalised
from curvecast.report.sections._headline import headline_figures
from curvecast.report.sections._ratio_wording import gap_words, level_name, ratio_beside
from curvecast.report.sections._wording import money_of, rules_name
from curvecast.results import Fact, Limits, RunView
from curvecast.schemas.results import PLAN, SOLVENCY, STRESSES, VOLATILITY_ADJUSTMENT

_RATIOS = "The ratio against its limits"


def summary_section(results: RunView) -> Section:
    return Section("Summary", [_verdict(results), headline_figures(results)])


def _verdict(results: RunView) -> Lead:
    money = money_of(results)
    if not results.has(SOLVENCY):
        text = f"Own funds are {money.words(results.own_funds)}. Without interest rates there is no solvency ratio."
        return Lead(text, is_alarming=results.own_funds < 0)
    limits = Limits(results)
    ratio = results.solvency_in_force["solvency_ratio"]
    breached = limits.breached_by(ratio)
    if math.isinf(ratio):
        sentences = [f"Own funds are {money.words(results.own_funds)}. No risk is charged, so there is no ratio."]
    else:
        level = breached or limits.levels[-1]
        distance = f"{gap_words(limits.headroom(level), money)} {'short of' if breached else 'above'}"
        sentences = [
            f"The solvency ratio is {ratio_beside(ratio, limits)}. Own funds are {distance} {level_name(level)}."
        ]
    if limits.minimum_shortfall:
        sentences.append("They do not cover the minimum capital requirement.")
    if results.facts.get(Fact.REQUIREMENT_LACKS):
        sentences.append("The requirement leaves out some risks, so the position may be far worse.")
    return Lead(" ".join(sentences), is_alarming=bool(breached or limits.minimum_shortfall))


def ratios_section(results: RunView) -> Section:
    if not results.has(SOLVENCY):
        return Section(_RATIOS)
    limits = Limits(results)
    bars = [
        Bar(label, ratio, ratio_beside(ratio, limits), is_alarming=limits.breached_by(ratio) is not None)
        for label, ratio in _ratios(results).items()
    ]
    lines = {capitalised(level_name(level)): level.ratio for level in limits.levels}
    blocks: list[Block] = [bar_chart("Own funds over the capital requirement (SCR)", bars, lines)]
    remarks = ["The SCR is set to cover the worst year in 200."]
    if limits.minimum is not None:
        remarks.append(f"The legal minimum (MCR) is {money_of(results).words(limits.minimum)}.")
    if limits.own is None:
        remarks.append("The firm has set no limit of its own.")
    return Section(_RATIOS, [*blocks, Note(" ".join(remarks))], is_half=True)


def _ratios(results: RunView) -> dict[str, float]:
    """By label: today's ratio, and what it would be in other cases."""
    ratios = {"Today": results.solvency_in_force["solvency_ratio"]}
    for row in results.solvency.rows.itertuples():
        if row.regime != results.regime:
            ratios[f"Under the {rules_name(row.regime)}"] = row.solvency_ratio
    if results.has(VOLATILITY_ADJUSTMENT):
        without = results.table(VOLATILITY_ADJUSTMENT).at(results.regime, "without")["solvency_ratio"]
        if not math.isclose(without, ratios["Today"]):
            ratios["Without the volatility adjustment"] = without
    if results.has(STRESSES) and len(stresses := results.stresses.with_a_computed_loss().rows):
        ratios["Lowest after a stress"] = stresses["solvency_ratio"].min()
    if results.has(PLAN):
        ratios[f"In year {results.plan.central['year'].max()} of the plan"] = results.plan.central[
            "solvency_ratio"
        ].iloc[-1]
    return ratios
