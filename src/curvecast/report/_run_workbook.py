"""A run's workbook."""

from curvecast.report.board._key_figures import workbook_summary
from curvecast.report.render._workbook import tables_workbook
from curvecast.results import Fact, RunView, Tables
from curvecast.schemas.results import BALANCE_SHEET, FINDINGS, RUN


def workbook(tables: Tables) -> bytes:
    """A run's tables as an Excel file, after a summary, a list of contents and the data dictionary.

    Cells hold the stored values, and are shown in their declared units: a solvency ratio of 4.69 as 469%. Tables
    that are not a whole run's have no summary.
    """
    results = RunView(tables)
    if not all(map(results.has, (RUN, BALANCE_SHEET, FINDINGS))):
        return tables_workbook(tables)
    return tables_workbook(tables, workbook_summary(results), results.facts.get(Fact.CURRENCY, ""))
