"""The sections of each of the board's two pages."""

from curvecast.report.board._attention import decisions_section, warnings_section
from curvecast.report.board._change import change_section
from curvecast.report.board._outlook import outlook_figures_section, outlook_section
from curvecast.report.board._position import ratios_section, summary_section
from curvecast.report.board._risks import rates_section, risks_section, worst_stresses_section
from curvecast.report.render._blocks import Section
from curvecast.results import RunView

_SHEETS = (
    (summary_section, decisions_section, warnings_section, ratios_section, change_section),
    (risks_section, rates_section, worst_stresses_section, outlook_section, outlook_figures_section),
)


def board_sheets(results: RunView) -> list[list[Section]]:
    """Where the firm stands and what to decide; then what could go wrong, and what lies ahead."""
    return [[section(results) for section in sheet] for sheet in _SHEETS]
