"""The user's combined stresses, and what a reader must know about each."""

from collections.abc import Iterator

import numpy as np

from curvecast.errors import ModelError
from curvecast.findings import Finding, Severity
from curvecast.market import Scenario
from curvecast.orsa._named_stresses import configured_scenario
from curvecast.orsa._results import Results
from curvecast.orsa.stages._stress_long_end import lost_at_the_long_end
from curvecast.orsa.stages._stress_reach import Reach, moves_a_book
from curvecast.orsa.stages._stress_test import Stresses, StressTest, lost_between_quotes
from curvecast.regulation import StandardFormula
from curvecast.schemas import EVERY_OTHER, CombinedStress
from curvecast.stress import curve_move, spread_keys_by_grade

_Remark = tuple[Severity, str, str]  # how grave it is, the setting within the stress, and the message


def combined_stresses(test: StressTest) -> Stresses:
    """Those of `stress.scenarios`. One whose episode the history does not cover becomes a warning."""
    scenarios = {}
    findings: list[Finding] = []
    for name, stress in test.settings.scenarios.items():
        place = f"stress.scenarios.{name}"
        try:
            scenarios[name] = configured_scenario(name, test.valuation, test.history, test.settings)
        except ModelError as failure:
            findings.append(Finding("warning", "no stress", f"{place}.episode", str(failure)))
            continue
        for setting in _idle_moves(stress, test):
            message = "it moves nothing that the portfolio holds. Check the name, and the holdings' columns."
            findings.append(Finding("warning", "no effect", f"{place}.{setting}", message))
        findings += _on_lapses(stress, test, f"{place}.lapses")
        remarks = [
            *_on_spreads(stress, test.reach),
            *_on_prices(stress),
            *_on_parameters(stress, scenarios[name], test),
        ]
        findings += [Finding(severity, "assumed", f"{place}.{key}", message) for severity, key, message in remarks]
        for code, by_tenor in stress.rates.items():
            findings += lost_between_quotes(f"{place}.rates", curve_move(by_tenor), test.quoted_tenors)
            currencies = test.reach.discounted_currencies - set(stress.rates) if code == EVERY_OTHER else {code}
            findings += lost_at_the_long_end(f"{place}.rates", by_tenor, test, currencies)
        if stress.episode is not None:
            findings += test.without_history
    if scenarios and test.reach.kept_at_value:
        message = (
            f"assets worth {test.reach.kept_at_value:,.0f} are only kept at their value, so no stress of rates, "
            "spreads or prices moves them. The table unmodelled says what each lacks."
        )
        findings.append(Finding("warning", "not stressed", "stress.scenarios", message))
    details = Results(findings=tuple(findings))
    return Stresses(list(scenarios), list(scenarios.values()), details, is_listed_at_quotes=True)


def _idle_moves(stress: CombinedStress, test: StressTest) -> Iterator[str]:
    """The settings within the stress that touch no holding and no book."""
    reach = test.reach
    keys = spread_keys_by_grade(stress.spreads)
    used_keys = {keys.get(grade) for grade in reach.by_grade}
    others = reach.discounted_currencies - set(stress.rates)
    for code in stress.rates:
        if not (others if code == EVERY_OTHER else code in reach.discounted_currencies):
            yield "rates" if code == EVERY_OTHER else f"rates.{code}"
    for key, change in stress.spreads.items():
        alone = Scenario(credit={grade: np.array([change]) for grade in keys if keys[grade] == key})
        if key not in used_keys and not moves_a_book(test.valuation.sheet, alone):
            yield "spreads" if len(stress.spreads) == 1 else f"spreads.{key}"
    yield from (f"currencies.{code}" for code in stress.currencies if code not in reach.currencies)
    is_touched = {
        "equity": reach.has_shares,
        "symmetric_adjustment": reach.has_shares,
        "property": reach.has_property,
        "va": reach.home in reach.liability_currencies,
        "ufr": reach.home in reach.liability_currencies,
    }
    yield from (key for key, touches in is_touched.items() if getattr(stress, key) is not None and not touches)


def _on_lapses(stress: CombinedStress, test: StressTest, place: str) -> Iterator[Finding]:
    """Which liabilities a stress of lapses misses."""
    if not stress.lapses:
        return
    sheet = test.valuation.sheet
    if not test.reach.has_lapses:
        message = (
            "no liability follows lapse rates, so the stress and any plan under it are without this move. Give "
            "policies with lapse rates, or a proxy whose design moves them."
        )
        yield Finding("warning", "no effect", place, message)
        return
    for book in sheet.reacting:
        if not book.follows_lapses:
            yield Finding("warning", "not stressed", place, f"the book '{book.name}' does not follow lapse rates.")
    if (sheet.portfolio["side"] == "liability").any():
        yield Finding("note", "not stressed", place, "the liabilities in the portfolio's files keep their payments.")


def _on_spreads(stress: CombinedStress, reach: Reach) -> Iterator[_Remark]:
    if not stress.spreads:
        return
    keys = spread_keys_by_grade(stress.spreads)
    left_alone = {
        grade: value
        for grade, value in reach.by_grade.items()
        if grade not in keys and grade.holding_class != "eea-government"
    }
    if left_alone:
        message = (
            f"no key fits bonds worth {sum(left_alone.values()):,.0f} ({', '.join(map(str, left_alone))}), so it does "
            f"not move their spreads. Add `{EVERY_OTHER}`, with 0 if that is meant."
        )
        yield "warning", "spreads", message
    if reach.without_class:
        message = (
            f"bonds and cash flows worth {reach.without_class:,.0f} have no `class`, and count as corporate. Give "
            "governments' bonds theirs."
        )
        yield "warning", "spreads", message


def _on_prices(stress: CombinedStress) -> Iterator[_Remark]:
    for setting, change in {"equity": stress.equity, "property": stress.property}.items():
        if change is not None and change > 0:
            yield "note", setting, f"it is a rise of {100 * change:g}%. A fall is written with a minus."


def _on_parameters(stress: CombinedStress, scenario: Scenario, test: StressTest) -> Iterator[_Remark]:
    market = test.valuation.sheet.market
    abroad = ", ".join(sorted(test.reach.liability_currencies - {market.currency}))
    for setting, changes in {"va": scenario.va_changes, "ufr": scenario.ufr_changes}.items():
        if changes and not any(changes.values()):
            yield "warning", setting, "that is today's level, so it moves nothing."
        if changes and abroad:
            yield "note", setting, f"it is that of {market.currency}. The liabilities in {abroad} keep their own."
    if any(scenario.va_changes.values()) and not market.regime.parameters.va:
        yield (
            "warning",
            "va",
            "the run uses no volatility adjustment, and this stress brings one in. See regulation.va.",
        )
    limit = StandardFormula(market.rulebook, test.valuation.settings).parameters.symmetric_adjustment_limit
    is_capped = market.equity_index_ratio is None and abs(float(market.symmetric_adjustment)) >= limit
    if stress.symmetric_adjustment == "follow" and is_capped:
        message = (
            "today's is at its limit, so the index may stand further from its mean than it shows. Give "
            "regulation.equity_index_ratio in its place."
        )
        yield "warning", "symmetric_adjustment", message
