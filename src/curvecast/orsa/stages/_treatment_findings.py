"""Where the standard formula takes a holding for something that its row does not quite say."""

from collections.abc import Iterator

import numpy as np
import pandas as pd

from curvecast._numeric import Flags
from curvecast.findings import Finding
from curvecast.instruments import KeptBecause, OtherItem, is_kept_derivative, kept_reasons, with_all_columns
from curvecast.regulation.standard_formula._capital import COMPUTED
from curvecast.valuation._contributions import CapitalTrace
from curvecast.valuation.capital._debts import Debts
from curvecast.valuation.capital._kept_debt import par_durations
from curvecast.valuation.capital._treatment import Treatment

_EEA_CURRENCIES = ("EUR", "BGN", "CHF", "CZK", "DKK", "HRK", "HUF", "ISK", "NOK", "PLN", "RON", "SEK")


def counted(holdings: pd.DataFrame) -> str:
    """Such as `3 positions worth 1,200, among them Bund 2031`."""
    largest = holdings["id"].iloc[int(holdings["value"].abs().argmax())]
    worth = f"worth {holdings['value'].sum():z,.0f}"
    return f"{largest}, {worth}" if len(holdings) == 1 else f"{len(holdings):,} positions {worth}, among them {largest}"


def treatment_findings(trace: CapitalTrace) -> Iterator[Finding]:
    """On derivatives, durations, exempt governments and buildings, as far as a computed charge rests on them."""
    treatment = Debts.of(trace.assessment.sheet.run_off).treatment
    sources = trace.capital.sources
    holdings = _positions(trace)
    yield from _derivatives(holdings, treatment)
    if sources["spread"] == COMPUTED:
        from_table = ~holdings["id"].isin(trace.formula.parameters.spread_factors).to_numpy()
        needs_duration = from_table & (treatment.is_lent | treatment.is_kept_debt)
        needs_duration &= treatment.classes != "eea-government"
        yield from _impossible_durations(holdings, treatment, needs_duration)
        yield from _kept_durations(trace, treatment, needs_duration)
    if COMPUTED in (sources["spread"], sources["concentration"]):
        yield from _exempt_abroad(holdings)
    if sources["concentration"] == COMPUTED:
        yield from _buildings(holdings, treatment)


def _positions(trace: CapitalTrace) -> pd.DataFrame:
    """The holdings without the rows of the books, which follow them."""
    return trace.holdings.iloc[: len(trace.assessment.sheet.portfolio)]


def _derivatives(holdings: pd.DataFrame, treatment: Treatment) -> Iterator[Finding]:
    if len(derivatives := holdings[is_kept_derivative(treatment.portfolio)]):
        message = (
            f"derivatives that are kept at their market value ({counted(derivatives)}) count in the currency charge "
            "alone. What they add to or hedge of interest-rate, spread and equity risk is left out. Include their "
            "counterparties in solvency.default."
        )
        yield Finding("warning", "not modelled", "portfolio, derivatives", message)


def _impossible_durations(holdings: pd.DataFrame, treatment: Treatment, among: Flags) -> Iterator[Finding]:
    written = with_all_columns(treatment.portfolio)["duration"].to_numpy()
    if len(debts := holdings[among & (written <= 0)]):
        message = (
            f"the duration is 0 or less for {counted(debts)}. No spread duration is, so it counts as not given. "
            "Correct it, or leave it empty."
        )
        yield Finding("warning", "not used", "portfolio, duration", message)


def _kept_durations(trace: CapitalTrace, treatment: Treatment, among: Flags) -> Iterator[Finding]:
    portfolio = with_all_columns(treatment.portfolio)
    is_overdue = np.asarray(kept_reasons(portfolio) == KeptBecause.MATURED)
    lacks_duration = among & treatment.is_kept_debt & np.isnan(treatment.given_durations) & ~is_overdue
    if not lacks_duration.any():
        return
    sheet = trace.assessment.sheet
    kept = OtherItem(portfolio[lacks_duration], sheet.as_of, sheet.market)
    is_estimated = np.isfinite(par_durations(kept.positions, kept.terms().years))
    holdings = _positions(trace)[lacks_duration]
    if len(debts := holdings[is_estimated]):
        message = (
            f"debt that is kept at its market value gives no duration ({counted(debts)}), so its spread charge is "
            "that of a bond at par with its maturity and coupon. Give its duration."
        )
        yield Finding("note", "assumed", "portfolio, duration", message)
    if len(debts := holdings[~is_estimated]):
        message = (
            f"debt that is kept at its market value gives no duration, and no maturity to tell it from "
            f"({counted(debts)}). Its spread charge is that of one year, the least there is. Give its duration."
        )
        yield Finding("warning", "assumed", "portfolio, duration", message)


def _exempt_abroad(holdings: pd.DataFrame) -> Iterator[Finding]:
    is_abroad = (holdings["class"] == "eea-government") & ~holdings["currency"].isin(["", *_EEA_CURRENCIES])
    if len(debts := holdings[is_abroad]):
        message = (
            f"debt of the class eea-government in {', '.join(sorted(set(debts['currency'])))} ({counted(debts)}) bears "
            "no spread or concentration charge. A state is exempt only in its own currency (article 180): give the "
            "class corporate, unless the issuer is a listed development bank or international body."
        )
        yield Finding("warning", "assumed", "portfolio, class", message)


def _buildings(holdings: pd.DataFrame, treatment: Treatment) -> Iterator[Finding]:
    issuers = with_all_columns(treatment.portfolio)["issuer"].to_numpy()
    buildings = holdings.assign(issuer=issuers)[treatment.is_property & treatment.is_invested & (issuers != "")]
    shares_issuer = buildings.groupby("issuer")["id"].transform("nunique") > 1
    if shares_issuer.any():
        message = (
            f"properties with the same issuer ({counted(buildings[shares_issuer])}) are each a name of their own for "
            "concentration. Give the parts of one building the same id."
        )
        yield Finding("note", "assumed", "portfolio, issuer", message)
