"""Today's own funds against the requirement, under each regime."""

from dataclasses import replace

import numpy as np
import pandas as pd

from curvecast._numeric import Floats
from curvecast.findings import Finding
from curvecast.orsa._results import Results, facts, labelled
from curvecast.orsa._valuation import Valuation
from curvecast.regulation import Capital, StandardFormula
from curvecast.regulation.standard_formula._capital import RISK_TITLES
from curvecast.results import FindingCheck, Measure, Threshold, limit_threshold
from curvecast.schemas import SolvencySettings
from curvecast.valuation import BalanceSheet, SolvencyAssessment, SolvencyPosition

_NEARLY_BINDING = 0.9  # the smaller shock's loss, as a share of the larger's
_NOTABLE_JUMP = 0.01  # of the requirement


def solvency_today(valuation: Valuation) -> Results:
    """The tables `solvency` and `capital`, with a finding for each breach and each reason to doubt the ratio."""
    if not valuation.has_rates:
        return Results()
    settings = valuation.settings
    assessment = valuation.assessment
    positions = {regime: assessment.today(market) for regime, market in valuation.markets.items()}
    rows = [
        {"regime": regime, **{name: float(value) for name, value in measures(position).items()}}
        for regime, position in positions.items()
    ]
    capital = {regime: assessment.capital(market) for regime, market in valuation.markets.items()}
    modules = [labelled(_modules(charges), regime=regime) for regime, charges in capital.items()]
    findings = (
        *_breaches(positions[valuation.regime], settings),
        *_no_margin(settings, capital[valuation.regime]),
        *_one_year_margin(valuation.sheet, settings),
        *_shocks_nearly_tied(assessment),
    )
    tables = {"solvency": pd.DataFrame(rows), "capital": pd.concat(modules, ignore_index=True)}
    limit = {"limit": str(settings.limit)} if settings.limit else {}
    return Results(tables | facts(**_scope(capital[valuation.regime]), **limit), findings)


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
    """The own funds that each level needs: the minimum if there is one, the requirement, and the firm's own limit."""
    needed = {}
    if settings.minimum or settings.volumes:
        needed[Threshold.MCR.value] = position.minimum
    needed[Threshold.SCR.value] = position.requirement
    if settings.limit:
        needed[limit_threshold(settings.limit)] = settings.limit * position.requirement
    return needed


def _modules(capital: Capital) -> pd.DataFrame:
    rows = [
        (module, float(charge), capital.sources[module], float(capital.computed.get(module, np.nan)))
        for module, charge in capital.charges.items()
    ]
    modules = pd.DataFrame(rows, columns=["module", "charge", "source", "computed"])
    if not capital.net:
        return modules
    return modules.assign(net=[float(capital.net.get(module, np.nan)) for module in capital.charges])


def _scope(capital: Capital) -> dict[str, str]:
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
    return {"requirement_covers": covers, "requirement_lacks": ", ".join(lacking)}


def _breaches(position: SolvencyPosition, settings: SolvencySettings) -> list[Finding]:
    own_funds = float(position.own_funds)
    findings = []
    for name, needed in thresholds(position, settings).items():
        if own_funds < needed:
            message = f"own funds are below {name}: they are {own_funds:,.0f}, and it takes {float(needed):,.0f}."
            findings.append(Finding("warning", FindingCheck.BREACH.value, "solvency", message))
    return findings


def _no_margin(settings: SolvencySettings, capital: Capital) -> list[Finding]:
    underwriting = float(capital.charges["life"]) + settings.health + settings.non_life + settings.other_risks
    if not underwriting or settings.risk_margin_base:
        return []
    message = (
        "underwriting risk is charged, but the risk margin is nil, so own funds and the ratio are too high. Set "
        "today's requirement for the risks that cannot be hedged."
    )
    return [Finding("warning", "no risk margin", "solvency.risk_margin_base", message)]


def _one_year_margin(sheet: BalanceSheet, settings: SolvencySettings) -> list[Finding]:
    has_pattern = settings.run_off or sheet.exposure.has_future_benefits
    if has_pattern or not settings.risk_margin_base:
        return []
    message = "there are no future benefits to run the risk margin off with, so it is for one year. Set a pattern."
    return [Finding("warning", "assumed", "solvency.run_off", message)]


def _shocks_nearly_tied(assessment: SolvencyAssessment) -> list[Finding]:
    """The law's correlations switch with the binding shock, so the requirement can jump on a small move."""
    losses = assessment.losses()
    now = assessment.capital()
    net = losses.net or losses
    if min(float(net.interest_up), float(net.interest_down)) <= _NEARLY_BINDING * now.net_charges["interest"]:
        return []
    formula = StandardFormula(assessment.sheet.market.rulebook, assessment.settings)
    swapped = replace(losses, interest_up=losses.interest_down, interest_down=losses.interest_up)
    if losses.net:  # the net losses decide, and each direction keeps its own gross loss
        swapped = replace(losses, net=replace(net, interest_up=net.interest_down, interest_down=net.interest_up))
    if_other_bound = formula.capital(swapped, assessment.volumes()).scr
    if abs(if_other_bound - now.scr) <= _NOTABLE_JUMP * now.scr:
        return []
    message = (
        "the up and down shocks lose nearly the same, and the law's correlations depend on which loses more: "
        f"a small move could take the requirement from {now.scr:,.0f} to {if_other_bound:,.0f}."
    )
    return [Finding("warning", "binding shock", "solvency", message)]
