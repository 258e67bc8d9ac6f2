"""The self-contained HTML page."""

from collections.abc import Iterable, Mapping
from importlib.resources import files

from curvecast.report.render._blocks import Section, Tables, about
from curvecast.report.sections._balance_sheet import balance_sheet_section
from curvecast.report.sections._calibration import calibration_section
from curvecast.report.sections._curves import curves_section, history_section
from curvecast.report.sections._evidence import evidence_section
from curvecast.report.sections._model_details import details_section
from curvecast.report.sections._own_funds_backtest import own_funds_backtest_section
from curvecast.report.sections._provenance import findings_section, provenance_section
from curvecast.report.sections._scenarios import scenarios_section
from curvecast.report.sections._solvency import drivers_section, fit_section, solvency_section
from curvecast.report.sections._stresses import risk_neutral_section, stresses_section
from curvecast.report.sections._summary import caveats, summary_section

_RUN_SECTIONS = (
    summary_section,
    curves_section,
    balance_sheet_section,
    scenarios_section,
    stresses_section,
    solvency_section,
    fit_section,
    drivers_section,
    risk_neutral_section,
    evidence_section,
    own_funds_backtest_section,
    calibration_section,
    details_section,
    history_section,
    findings_section,
)


def run_report(tables: Tables, versions: Mapping[str, str]) -> str:
    facts = about(tables)
    sections = [*(section(tables) for section in _RUN_SECTIONS), provenance_section(tables, versions)]
    return page(f"Interest-rate risk at {facts['as_of']}", f"ORSA run “{facts['name']}”", caveats(tables), sections)


def backtest_report(tables: Tables, versions: Mapping[str, str]) -> str:
    sections = [evidence_section(tables), findings_section(tables), provenance_section(tables, versions)]
    return page("Backtest", f"Data up to {about(tables)['as_of']}", [], sections)


def page(title: str, subtitle: str, banners: list[str], sections: Iterable[Section]) -> str:
    from jinja2 import Environment, StrictUndefined

    folder = files(__package__) / "render"
    environment = Environment(autoescape=True, undefined=StrictUndefined, trim_blocks=True, lstrip_blocks=True)
    return environment.from_string((folder / "page.html").read_text("utf-8")).render(
        title=title,
        subtitle=subtitle,
        banners=banners,
        sections=[section for section in sections if section.blocks],
        style=(folder / "page.css").read_text("utf-8"),
    )
