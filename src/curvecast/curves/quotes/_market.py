"""A market's long table of quotes, arranged by curve, date and instrument."""

import re
from dataclasses import dataclass
from datetime import date

import numpy as np
import pandas as pd

from curvecast._numeric import Dates
from curvecast.curves.quotes._quotes import Instrument, Quotes
from curvecast.curves.smooth._nelson_siegel import loadings
from curvecast.errors import InputError
from curvecast.findings import Finding
from curvecast.schemas import CurveSettings, format_tenor
from curvecast.sources import PUBLISHED_CURVE, Market

# Shorter rates from published Svensson parameters jump by hundreds of basis points.
SVENSSON_GRID = np.array([0.5, *range(1, 11), 15, 20, 25, 30], dtype=np.float64)
_PARAMETERS = ["beta0", "beta1", "beta2", "beta3", "tau1", "tau2"]
# Where one tenor is quoted twice on a date, the first of these kinds is used.
_PREFERENCE = ["svensson", "zero", "swap", "par", "deposit", "bill", "fra", "basis"]


@dataclass(frozen=True, eq=False)
class QuoteHistory:
    """One curve's quotes, a row per date and NaN for none. At most one instrument per tenor and date."""

    dates: Dates  # on which the quotes were known; NaT for an undated table
    quotes: Quotes
    findings: tuple[Finding, ...]

    def on(self, row: int) -> Quotes:
        rates = self.quotes.rates[row]
        return Quotes(self.quotes.instruments, rates).where(~np.isnan(rates))


def curve_names(market: Market, settings: CurveSettings | None = None) -> list[str]:
    """The curve that discounts, the projections as configured, then the rest.

    Unless the settings name it, the first is one named for the currency, an overnight curve, or else the one with
    the most tenors. EIOPA's published curve counts only where it is alone.
    """
    first, projections = (settings.name, list(settings.projections)) if settings else (None, [])
    rows = market.quotes[market.quotes["quote"].isin(_PREFERENCE) & (market.quotes["curve"] != "")]
    sizes = rows.groupby("curve", observed=True)["series"].agg(["nunique", "size"])
    names = [str(name) for name in sizes.sort_values(["nunique", "size"], ascending=False, kind="stable").index]
    for key, name in [("name", first), *(("projections", name) for name in projections)]:
        if name and name not in names:
            raise InputError(f"curve.{key}: the files hold no curve '{name}'. They hold: {', '.join(names) or 'none'}.")
    single = [
        name
        for name in names
        if name not in projections and (name != PUBLISHED_CURVE or name == first or not names[1:])
    ]
    own = {name for name in single if market.currency and market.currency in name.upper()}
    single.sort(
        key=lambda name: (name != first, name not in own, not re.search(r"(?i)ois|eonia|estr|sofr|sonia", name))
    )
    if projections and (not single or first in projections):
        raise InputError("curve.projections: the curve that discounts cannot be one of them. Name it in curve.name.")
    if needy := set(rows.loc[rows["quote"].isin(("fra", "basis")), "curve"]) & set(single):
        raise InputError(f"{min(needy)}: FRAs and basis swaps need the curve's index. Give it under curve.projections.")
    return single[:1] + projections + single[1:]


def latest_quotes(
    market: Market, settings: CurveSettings | None = None, curve: str | None = None
) -> tuple[date | None, Quotes, tuple[Finding, ...]]:
    """A curve's last date (None for an undated table), its quotes then, and findings. By default the first curve."""
    names = curve_names(market, settings)
    if not names:
        files = ", ".join(file.name for file in market.files[:3])
        raise InputError(f"{files}: no series is a point of a curve. Give rates with a known tenor.")
    curve = curve or names[0]
    history = quote_history(market, curve)
    day, quotes, findings = history.dates[-1].item(), history.on(-1), list(history.findings)
    recent = ~np.isnan(history.quotes.rates[-5:]).all(axis=0)
    if absent := sorted(set(history.quotes.tenors[recent]) - set(quotes.tenors)):
        message = f"no quote on {day} for {', '.join(map(format_tenor, absent))}; the curve is built without."
        findings.append(Finding("warning", "missing tenor", curve, message))
    if names[1:] and not (settings and (settings.name or settings.projections)):
        message = f"the files hold the curves {', '.join(names)}; {names[0]} discounts. Set curve.name to change it."
        findings.append(Finding("warning", "assumed", "curve.name", message))
    return day, quotes, tuple(findings)


def quote_history(market: Market, curve: str) -> QuoteHistory:
    rows = market.quotes[(market.quotes["curve"] == curve) & market.quotes["quote"].isin(_PREFERENCE)]
    if rows["known"].isna().any() and rows["known"].notna().any():
        undated = rows.loc[rows["known"].isna(), "file"].iloc[0]
        raise InputError(f"{undated}: it has no dates, unlike the other files of its curve. Give it alone.")
    dates, row_of = np.unique(rows["known"].to_numpy().astype("datetime64[D]"), return_inverse=True)
    values, columns, findings = rows["value"].to_numpy(), [], list[Finding]()
    parameters = np.full((len(dates), len(_PARAMETERS)), np.nan)
    for positions in rows.groupby("series", observed=True).indices.values():
        first = rows.iloc[positions[0]]
        if first["quote"] == "svensson":
            parameters[row_of[positions], _PARAMETERS.index(first["parameter"])] = values[positions]
            continue
        column = np.full(len(dates), np.nan)
        column[row_of[positions]] = values[positions]
        instrument = Instrument(float(first["tenor"]), first["quote"], first["compounding"], first["day_count"])
        columns.append((instrument, _PREFERENCE.index(instrument.quote), column))
    if not np.isnan(parameters).all():
        compounding = rows.loc[rows["quote"] == "svensson", "compounding"]
        kind = "continuous" if (compounding == "continuous").any() else "annual"
        grid = _svensson_rates(pd.DataFrame(parameters, dates, _PARAMETERS), curve, findings)
        columns += [(Instrument(float(tenor), "zero", kind), 0, grid[:, i]) for i, tenor in enumerate(SVENSSON_GRID)]
    columns.sort(key=lambda column: (column[0].tenor, column[1], -np.count_nonzero(~np.isnan(column[2]))))
    instruments = tuple(column[0] for column in columns)
    rates = np.column_stack([column[2] for column in columns])
    for i, instrument in enumerate(instruments):
        rivals = [j for j in range(i) if instruments[j].tenor == instrument.tenor]
        if (shadowed := ~np.isnan(rates[:, rivals]).all(axis=1) & ~np.isnan(rates[:, i])).any():
            rates[shadowed, i] = np.nan
            message = f"on {shadowed.sum()} dates the {instrument} rate gives way to the {instruments[rivals[0]]} one."
            findings.append(Finding("note", "tenor quoted twice", curve, message))
    any_quote = ~np.isnan(rates).all(axis=1)
    return QuoteHistory(dates[any_quote], Quotes(instruments, rates[any_quote]), tuple(findings))


def _svensson_rates(parameters: pd.DataFrame, curve: str, findings: list[Finding]) -> np.ndarray:
    given = parameters.notna()
    usable = given.all(axis=1) & (parameters[["tau1", "tau2"]] > 0).all(axis=1)
    if not usable.any():
        absent = ", ".join(parameters.columns[~given.any()]) or "a date with all six"
        raise InputError(f"{curve}: the Svensson parameters lack {absent}. Give all six series.")
    if (partial := given.any(axis=1) & ~usable).any():
        message = (
            f"{partial.sum()} dates, first {partial.idxmax():%Y-%m-%d}, lack a Svensson parameter or have a "
            "time constant that is not positive, and are left out."
        )
        findings.append(Finding("warning", "unfittable", curve, message))
    values = parameters.where(usable).to_numpy()
    return np.asarray(np.einsum("dtf,df->dt", loadings(SVENSSON_GRID, *(1 / values[:, 4:].T)), values[:, :4]))
