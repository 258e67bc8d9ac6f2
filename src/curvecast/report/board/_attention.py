"""The decisions and the warnings, cut to what the first page holds. Whatever is cut is counted, and stands later."""

import re
import textwrap

from curvecast.report.board._decisions import decisions
from curvecast.report.render._blocks import Block, Section
from curvecast.report.render._formats import capitalised, cut_short
from curvecast.report.sections._headline import caveats
from curvecast.report.sections._stress_wording import without_codes
from curvecast.results import FindingCheck, RunView
from curvecast.schemas.results import FINDINGS

_MOST_DECISIONS = 5
_LINE = 105  # characters of a warning that fit across the page
_LINES_SHARED = 21  # by the banner, the decisions and the warnings
_LINES_A_DECISION = 2
_LONGEST_WARNING = 3 * _LINE
_MOST_WARNINGS = 4
_URGENCY = {  # other warnings have 0
    FindingCheck.PROXY_IN_DOUBT: 3,
    FindingCheck.BREACH: 2,
    FindingCheck.NOT_MODELLED: 1,
    FindingCheck.RISK_LEFT_OUT: 1,
    FindingCheck.NOT_ESTABLISHED: -1,  # these two stand in every month's run
    FindingCheck.PROXY: -1,
}
_IN_THE_BANNER = (FindingCheck.SYNTHETIC, FindingCheck.NOT_ARRIVED)
_ALL_DECISIONS = "All points for decision"


def decisions_section(results: RunView) -> Section:
    points = decisions(results)
    blocks: list[Block] = [points[:_MOST_DECISIONS]]
    if not points:
        blocks = ["Nothing in this run's figures calls for a decision."]
    if len(points) > _MOST_DECISIONS:
        blocks.append(f"{len(points) - _MOST_DECISIONS} more: see “{_ALL_DECISIONS}”.")
    return Section("What needs a decision", blocks)


def all_decisions_section(results: RunView) -> Section:
    """Empty unless the first page lacks room for some."""
    points = decisions(results)
    return Section(_ALL_DECISIONS, [points] if len(points) > _MOST_DECISIONS else [])


def warnings_section(results: RunView) -> Section:
    warnings = _warnings(results)
    shown = _fitting(warnings, results)
    blocks: list[Block] = [shown] if warnings else ["There is no warning, beside any at the top of this page."]
    if left := len(warnings) - len(shown):
        blocks = [[*shown, f"{left} more {'warning stands' if left == 1 else 'warnings stand'} under “Data quality”."]]
    return Section("Warnings on the figures", blocks)


def _fitting(warnings: list[str], results: RunView) -> list[str]:
    """The first warnings, for as long as the banner and the decisions leave room. The most urgent is always shown."""
    room = _LINES_SHARED - _LINES_A_DECISION * min(len(decisions(results)), _MOST_DECISIONS)
    room -= len(textwrap.wrap(" ".join(caveats(results)), _LINE))
    shown: list[str] = []
    for warning in warnings[:_MOST_WARNINGS]:
        text = cut_short(warning, _LONGEST_WARNING)
        room -= len(textwrap.wrap(text, _LINE))
        if room < 0 and shown:
            break
        shown.append(text)
    return shown


def _warnings(results: RunView) -> list[str]:
    """The findings above a note, the most urgent first."""
    findings = results.table(FINDINGS).rows
    warnings = findings[(findings["severity"] != "note") & ~findings["check"].isin(_IN_THE_BANNER)]
    urgency = [_URGENCY.get(check, 0) for check in warnings["check"]]
    ordered = warnings.assign(urgency=urgency).sort_values("urgency", ascending=False, kind="stable")
    return [_worded(finding.place, finding.message) for finding in ordered.itertuples()]


def _worded(place: str, message: str) -> str:
    """The place comes last, unless the message begins by referring to it."""
    refers_back = message.startswith(("it ", "its ", "these "))
    text = f"{place}: {message}" if refers_back else f"{capitalised(message)} ({place})"
    return re.sub("`(.*?)`", r"“\1”", without_codes(text))
