"""Today's own funds against the requirement, under each regime."""

import numpy as np
import pandas as pd

from curvecast._numeric import Floats
from curvecast.findings import Finding
from curvecast.orsa._results import Results, facts
from curvecast.orsa._valuation import Valuation
from curvecast.regulation import Capital, MarketLosses, StandardFormula, Volumes
from curvecast.regulation.standard_formula._capital import RISK_TITLES
from curvecast.results import FindingCheck, Measure, Threshold, limit_threshold
from curvecast.schemas import SolvencySettings
from curvecast.valuation import BalanceSheet, SolvencyPosition

_NEARLY_BINDING = 0.9  # the smaller shock's loss, as a share of the larger's
_NOTABLE_JUMP = 0.01  # of the requirement


def solvency_today(valuation: Valuation) -> Results:
    """The table `solvency`, with a finding for each limit that is breached and each reason to doubt the ratio."""
    if not valuation.has_rates:
        return Results()
    settings = valuation.settings
    positions = {regime: valuation.assessment.today(market) for regime, market in valuation.markets.items()}
    rows = [
        {"regime": regime, **{name: float(value) for name, value in measures(position).items()}}
        for regime, position in positions.items()
    ]
    formula = StandardFormula(valuation.markets.in_force.rulebook, settings)
    findings = (
        *_breaches(positions[valuation.regime], settings),
        *_uncharged_shares(valuation.sheet, settings),
        *_one_year_margin(valuation.sheet, settings),
        *_shocks_nearly_tied(valuation.sheet, formula),
    )
    return Results(
        {"solvency": pd.DataFrame(rows), **_scope(formula.capital(MarketLosses(0.0, 0.0), Volumes()))}, findings
    )


def measures(position: SolvencyPosition) -> dict[str, Floats]:
    """A position's figures, by their names in the result tables."""
    return {
        Measure.OWN_FUNDS.value: position.own_funds,
        Measure.RISK_MARGIN.value: position.risk_margin,
        Measure.CHARGE.value: position.charge,
        Measure.REQUIREMENT.value: position.requirement,
        Measure.SOLVENCY_RATIO.value: position.ratio,
    }


def thresholds(position: SolvencyPosition, settings: SolvencySettings) -> dict[str, Floats]:
    """The own funds that each level needs: the minimum if it is set, the requirement, and the firm's own limit."""
    needed = {}
    if settings.minimum:
        needed[Threshold.MCR.value] = np.array(settings.minimum)
    needed[Threshold.SCR.value] = position.requirement
    if settings.limit:
        needed[limit_threshold(settings.limit)] = settings.limit * position.requirement
    return needed


def _scope(capital: Capital) -> dict[str, pd.DataFrame]:
    """Which modules the requirement holds, and which it lacks."""
    lacking = [RISK_TITLES[name] for name in capital.lacking]
    held = [title for name, title in RISK_TITLES.items() if name not in capital.lacking and capital.charges[name]]
    beside_interest = [title for title in held if title != RISK_TITLES["interest"]]
    if not lacking:
        covers = "all risks"
    elif not beside_interest:
        covers = "interest rates alone"
    else:
        covers = ", ".join([RISK_TITLES["interest"], *beside_interest])
    return facts(requirement_covers=covers, requirement_lacks=", ".join(lacking))


def _breaches(position: SolvencyPosition, settings: SolvencySettings) -> list[Finding]:
    own_funds = float(position.own_funds)
    findings = []
    for name, needed in thresholds(position, settings).items():
        if own_funds < needed:
            message = f"own funds are below {name}: they are {own_funds:,.0f}, and it takes {float(needed):,.0f}."
            findings.append(Finding("warning", FindingCheck.BREACH.value, "solvency", message))
    return findings


def _uncharged_shares(sheet: BalanceSheet, settings: SolvencySettings) -> list[Finding]:
    shares = sum(sheet.shares.values())
    if not shares or settings.equity:
        return []
    message = f"shares of {shares:,.0f} bear no charge, so the solvency ratio is too high. Set their charge."
    return [Finding("warning", "missing module", "solvency.equity", message)]


def _one_year_margin(sheet: BalanceSheet, settings: SolvencySettings) -> list[Finding]:
    has_pattern = settings.run_off or sheet.exposure.has_future_benefits
    if has_pattern or not settings.risk_margin_base:
        return []
    message = "there are no future benefits to run the risk margin off with, so it is for one year. Set a pattern."
    return [Finding("warning", "assumed", "solvency.run_off", message)]


def _shocks_nearly_tied(sheet: BalanceSheet, formula: StandardFormula) -> list[Finding]:
    """The law's correlations switch with the binding shock, so the requirement can jump on a small move."""
    own_funds = sheet.values().own_funds
    up_loss = own_funds - sheet.shocked("up").own_funds
    down_loss = own_funds - sheet.shocked("down").own_funds
    now = formula.requirement(up_loss, down_loss)
    if min(float(up_loss), float(down_loss)) <= _NEARLY_BINDING * now.interest_charge:
        return []
    if_other_bound = formula.requirement(up_loss=down_loss, down_loss=up_loss).total
    if abs(if_other_bound / now.total - 1) <= _NOTABLE_JUMP:
        return []
    message = (
        "the up and down shocks lose nearly the same, and the law's correlations depend on which loses more: "
        f"a small move could take the requirement from {now.total:,.0f} to {if_other_bound:,.0f}."
    )
    return [Finding("warning", "binding shock", "solvency", message)]
