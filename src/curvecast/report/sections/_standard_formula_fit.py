"""How well the standard formula fits the firm's own risk, and history."""

import pandas as pd

from curvecast.report.render._blocks import Block, Section, Table
from curvecast.report.render._tables import Shown, table
from curvecast.report.sections._wording import RULES_COLUMN, money_of, rules_name
from curvecast.results import RunView, units
from curvecast.schemas.results import SHOCK_RECORD


def fit_section(results: RunView) -> Section:
    blocks: list[Block] = []
    if (risk := results.one_year_risk) is not None:
        blocks.append(_own_loss_paragraph(results, risk))
    if results.has(SHOCK_RECORD) and results.shock_record.tenor_count:
        blocks.append(_shock_record_table(results))
    return Section("Fit of the standard formula", blocks)


def _own_loss_paragraph(results: RunView, risk: pd.Series) -> str:
    money = money_of(results)
    sentences = [
        f"The firm's own one-year 99.5% loss is {money.words(risk['value_at_risk'])}, with a Monte Carlo error "
        f"of {money.number(risk['standard_error'])}."
    ]
    if money.number(risk["interest_value_at_risk"]) != money.number(risk["value_at_risk"]):
        sentences.append(
            "Counted as the standard formula's interest-rate charge is, with other markets and the risk margin held, "
            f"it is {money.words(risk['interest_value_at_risk'])}."
        )
    if results.charge_multiple is not None:
        sentences.append(f"That is {results.charge_multiple:.1f} times the charge in force.")
    charges = [
        f"{money.number(row.charge)} under the {rules_name(row.regime)}" for row in results.solvency.rows.itertuples()
    ]
    sentences.append(f"The standard formula charges {' and '.join(charges)}.")
    return " ".join(sentences)


def _shock_record_table(results: RunView) -> Table:
    record = results.shock_record
    caption = (
        f"How often the rate a year later lay beyond the shock, over {record.tenor_count} tenors. At 99.5%, it "
        "would be 0.5% on each side."
    )
    headings = {
        "regime": RULES_COLUMN,
        "months": Shown("Month ends", units.COUNT),
        "below": Shown("Below the down shock", units.SHARE),
        "above": Shown("Above the up shock", units.SHARE),
    }
    return table(caption, record.shares_beyond(), None, headings)
