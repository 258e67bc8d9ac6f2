"""The HTML pages, each as the list of its sections."""

from collections.abc import Mapping

import pandas as pd

from curvecast.report.board._attention import all_decisions_section
from curvecast.report.board._sheets import board_sheets
from curvecast.report.render._blocks import Part, Section
from curvecast.report.render._formats import day
from curvecast.report.render._html import page
from curvecast.report.sections._backfill import backfill_section
from curvecast.report.sections._balance_sheet import balance_sheet_section
from curvecast.report.sections._calibration import calibration_section
from curvecast.report.sections._capital import capital_section, parameters_section
from curvecast.report.sections._curves import curves_section
from curvecast.report.sections._declared import with_declared_tables
from curvecast.report.sections._drivers import drivers_section
from curvecast.report.sections._evidence import evidence_section
from curvecast.report.sections._findings import findings_section
from curvecast.report.sections._headline import caveats
from curvecast.report.sections._history import history_section
from curvecast.report.sections._model_details import details_section
from curvecast.report.sections._own_funds_backtest import own_funds_backtest_section
from curvecast.report.sections._plan import plan_section
from curvecast.report.sections._policies import policies_section
from curvecast.report.sections._policy_fit import policy_fit_section
from curvecast.report.sections._provenance import provenance_section
from curvecast.report.sections._proxy import proxy_section
from curvecast.report.sections._rate_profile import rate_profile_section
from curvecast.report.sections._reconciliation import reconciliation_section
from curvecast.report.sections._risk_neutral import risk_neutral_section
from curvecast.report.sections._rules import rules_section
from curvecast.report.sections._scenarios import scenarios_section
from curvecast.report.sections._solvency import solvency_section
from curvecast.report.sections._standard_formula_fit import fit_section
from curvecast.report.sections._stresses import ratio_sensitivities_section, stresses_section
from curvecast.report.sections._wording import SYNTHETIC_RATES, report_title
from curvecast.results import Fact, RunView, Tables

_RUN_PARTS = {
    "Balance sheet and capital": (
        all_decisions_section,
        balance_sheet_section,
        policies_section,
        reconciliation_section,
        solvency_section,
        capital_section,
        rules_section,
    ),
    "Risk": (scenarios_section, drivers_section, rate_profile_section, fit_section),
    "Stresses and the plan": (ratio_sensitivities_section, stresses_section, plan_section),
    "Methods and model evidence": (
        curves_section,
        proxy_section,
        policy_fit_section,
        risk_neutral_section,
        evidence_section,
        own_funds_backtest_section,
        calibration_section,
        details_section,
        history_section,
        parameters_section,
    ),
}


def run_report(tables: Tables, versions: Mapping[str, str]) -> str:
    """A run's report as one HTML page: two sheets for the board, the detail, and last what a validator needs.

    `versions` gives those of the packages that computed it, by name.
    """
    results = RunView(tables)
    parts = [Part(title, [section(results) for section in sections]) for title, sections in _RUN_PARTS.items()]
    parts = [*with_declared_tables(parts, results), Part("Data and provenance", _closing(results, versions))]
    subtitle = f"ORSA run “{results.facts[Fact.NAME]}”"
    return page(report_title(results), subtitle, caveats(results), parts, board_sheets(results))


def backtest_report(tables: Tables, versions: Mapping[str, str]) -> str:
    """A backtest's report as one HTML page."""
    results = RunView(tables)
    parts = with_declared_tables([Part("", [evidence_section(results)])], results)
    sections = [*(section for part in parts for section in part.sections), *_closing(results, versions)]
    return page("Backtest", f"Data up to {results.facts[Fact.AS_OF]}", [], [Part("", sections)])


def backfill_report(name: str, summary: pd.DataFrame, synthetic: bool) -> str:
    """A backfill's summary as one HTML page. `synthetic` says that the rates are the built-in sample."""
    title = f"Backfill from {day(summary['as_of'].min())} to {day(summary['as_of'].max())}"
    banners = [SYNTHETIC_RATES] if synthetic else []
    return page(title, f"ORSA run “{name}”", banners, [Part("", [backfill_section(summary)])])


def _closing(results: RunView, versions: Mapping[str, str]) -> list[Section]:
    """The two sections that close every report."""
    return [findings_section(results), provenance_section(results, versions)]
