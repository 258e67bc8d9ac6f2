"""How far the firm's proxy can be trusted: its error on unseen points, and the scenarios outside its design."""

from collections.abc import Iterator

import numpy as np
import pandas as pd

from curvecast._numeric import Flags
from curvecast.errors import InputError, ModelError
from curvecast.findings import Finding
from curvecast.history import History
from curvecast.liabilities.proxy import TAIL, MarketPoints, ProxyBook, Role, ScaledSaving, listed
from curvecast.market import Scenario
from curvecast.orsa._inputs import Inputs
from curvecast.orsa._named_stresses import named_scenarios
from curvecast.orsa._proxy import doubt
from curvecast.orsa._proxy_outlook import year_end_scenarios
from curvecast.orsa._results import Results
from curvecast.orsa._valuation import Valuation
from curvecast.orsa.stages._proxy_doubts import fixed_bonus_findings, frozen_findings, stray_findings
from curvecast.schemas.results import PROXY, PROXY_COVERAGE, PROXY_POINTS, PROXY_TERMS, PROXY_VALIDATION, ProxyGroup

# By group: what it is called, and how many times the tolerance its error may be.
_LIMITS = {
    ProxyGroup.TAIL: ("unseen points in the tail", 1),
    ProxyGroup.OTHER_UNSEEN: ("other unseen points", 2),
    ProxyGroup.SHOCKS: ("the standard formula's shocks", 1),
}
_PLAUSIBLE_SIZE = (0.003, 5.0)  # the best estimate over the assets
_WORST_SHARE = 0.01
_PLAN_PATHS = 2000
_MOST_OUTSIDE = {"year": 0.05, "worst": 0.25, "plan": 0.1}  # shares, above which there is a warning


def validate_proxy(inputs: Inputs, valuation: Valuation) -> Results:
    """The proxy's tables that need no history, with a warning if it is poor."""
    book = inputs.proxy
    if book is None:
        return Results()
    capital = float(valuation.assessment.today().requirement)
    gross = float(valuation.assessment.capital().charges["bscr"])
    tolerance = inputs.config.proxy.tolerance
    points = _point_table(book)
    validation = _validation_table(points, book, capital)
    polynomial = book.surface.polynomial
    terms = {"term": polynomial.term_names(book.surface.factors.names), "coefficient": polynomial.coefficients}
    tables = {
        PROXY.name: _about(book, valuation, capital, tolerance),
        PROXY_VALIDATION.name: validation,
        PROXY_POINTS.name: points,
        PROXY_TERMS.name: pd.DataFrame(terms),
    }
    findings = (
        *(stray_findings(book, tolerance * capital) if capital > 0 else ()),
        *_error_findings(validation, points, capital, tolerance),
        *fixed_bonus_findings(book, gross, _LIMITS[ProxyGroup.OTHER_UNSEEN][1] * tolerance),
        *frozen_findings(book, valuation.sheet.market, inputs.as_of, tolerance * capital),
        *_size_findings(book, valuation),
    )
    return Results(tables, findings)


def check_proxy(inputs: Inputs, valuation: Valuation, history: History) -> Results:
    """`validate_proxy`, and the table of the scenarios and stresses that lie outside the design."""
    book = inputs.proxy
    if book is None:
        return Results()
    rows = []
    findings = []
    try:
        for kind, name, beyond in _scenario_sets(book, inputs, valuation, history):
            rows.append(_coverage_row(name, beyond, book))
            findings += _coverage_findings(rows[-1], _MOST_OUTSIDE.get(kind, 0.0))
    except (InputError, ModelError) as failure:
        findings.append(doubt("proxy", f"the scenarios outside the proxy's design cannot be counted: {failure}"))
    coverage = Results({PROXY_COVERAGE.name: pd.DataFrame(rows)} if rows else {}, tuple(findings))
    return Results.join([validate_proxy(inputs, valuation), coverage])


def _point_table(book: ProxyBook) -> pd.DataFrame:
    design = book.design
    is_unseen = design.has_role(Role.VALIDATION)
    groups = np.select(
        [is_unseen & (np.array(design.labels) == TAIL), is_unseen, design.has_role(Role.SHOCK)],
        [ProxyGroup.TAIL.value, ProxyGroup.OTHER_UNSEEN.value, ProxyGroup.SHOCKS.value],
        ProxyGroup.FITTED.value,
    )
    fitted = book.surface.at(design.points)
    columns = {"best_estimate": book.values, "proxy": fitted, "error": fitted - book.values}
    return pd.DataFrame({"id": design.ids, "group": groups, **columns})


def _validation_table(points: pd.DataFrame, book: ProxyBook, capital: float) -> pd.DataFrame:
    standard_errors = np.full(len(points), np.nan) if book.standard_errors is None else book.standard_errors
    rows = []
    for group in ProxyGroup:
        is_in = (points["group"] == group).to_numpy()
        if not is_in.any():
            continue
        errors = points["error"].to_numpy()[is_in]
        typical = np.sqrt(np.mean(errors**2))
        rows.append(
            {
                "group": group.value,
                "points": len(errors),
                "mean_error": errors.mean(),
                "typical_error": typical,
                "largest_error": np.abs(errors).max(),
                "standard_error": np.sqrt(np.mean(standard_errors[is_in] ** 2)),
                "share_of_capital": typical / capital if capital > 0 else np.nan,
            }
        )
    return pd.DataFrame(rows)


def _about(book: ProxyBook, valuation: Valuation, capital: float, tolerance: float) -> pd.DataFrame:
    fixed_bonuses = "shocks" if isinstance(book.saving, ScaledSaving) else "all"
    row = {
        "design": book.design.name,
        "date": pd.Timestamp(book.design.day),
        "points": len(book.values),
        "factors": len(book.surface.factors.names),
        "terms": len(book.surface.polynomial.coefficients),
        "base_value": book.surface.base_value,
        "best_estimate": float(book.best_estimate(valuation.sheet.market)),
        "capital": capital,
        "tolerance": tolerance,
        "payments": "implied" if book.payments is None else "given",
        "fixed_bonuses": "none" if book.saving is None else fixed_bonuses,
    }
    return pd.DataFrame([row])


def _error_findings(
    validation: pd.DataFrame, points: pd.DataFrame, capital: float, tolerance: float
) -> Iterator[Finding]:
    """One warning, for the first group that fails."""
    if not capital > 0:
        yield doubt("proxy", "there is no capital requirement to set the proxy's errors against. See proxy_validation.")
        return
    for row in validation.to_dict("records"):
        words, multiple = _LIMITS.get(row["group"], ("", np.inf))
        if row["share_of_capital"] <= multiple * tolerance:
            continue
        worst = points.loc[points["error"].abs().nlargest(3).index, "id"].tolist()
        is_noisy = row["standard_error"] > row["typical_error"] / 2
        remedy = "value the points on more paths" if is_noisy else "value a design with more points"
        yield doubt(
            "proxy.results",
            f"the proxy is poor: on {words} it typically misses the firm's model by {row['share_of_capital']:.1%} "
            f"of the SCR, over the limit of {multiple * tolerance:.1%}. Check the results that it misses most "
            f"({listed(worst)}), or {remedy}.",
        )
        return


def _size_findings(book: ProxyBook, valuation: Valuation) -> Iterator[Finding]:
    assets = float(valuation.sheet.values().assets)
    size = abs(book.surface.base_value)
    if assets > 0 and not _PLAUSIBLE_SIZE[0] < size / assets < _PLAUSIBLE_SIZE[1]:
        yield doubt(
            "proxy.results",
            f"the firm's best estimate is {book.surface.base_value:,.0f}, and the assets are {assets:,.0f}. Check that "
            "the results are in the portfolio's unit.",
        )


def _scenario_sets(
    book: ProxyBook, inputs: Inputs, valuation: Valuation, history: History
) -> Iterator[tuple[str, str, Flags]]:
    """Each set's kind and name, and (scenarios, factors) flags of what lies beyond the design."""
    config = inputs.config
    sheet = valuation.sheet
    surface = book.surface

    def beyond(scenario: Scenario) -> Flags:
        points = MarketPoints.of(sheet.market.after(scenario), surface.drivers)
        return surface.polynomial.is_outside(surface.factors(points))

    year = year_end_scenarios(sheet.market, history, inputs.headline_model, config.paths, config.seed)
    own_funds = sheet.quick.after(year).own_funds
    in_a_year = beyond(year)
    yield "year", "one-year scenarios", in_a_year[np.isfinite(own_funds)]
    worst = np.argsort(own_funds)[: max(round(_WORST_SHARE * len(own_funds)), 1)]  # NaN sorts last
    yield "worst", f"the worst {_WORST_SHARE:.0%} of the one-year scenarios", in_a_year[worst]
    for name, stress in named_scenarios(valuation, history, config.stress).items():
        yield "stress", f"the stress {name}", beyond(stress)
    if (years := config.solvency.years) > 1:
        at_the_end = year_end_scenarios(sheet.market, history, inputs.headline_model, _PLAN_PATHS, config.seed, years)
        yield "plan", f"scenarios for year {years} of the plan", beyond(at_the_end)


def _coverage_row(name: str, beyond: Flags, book: ProxyBook) -> dict[str, object]:
    outside = int(beyond.any(axis=1).sum())
    factor = book.surface.factors.names[beyond.sum(axis=0).argmax()] if outside else ""
    share = outside / max(len(beyond), 1)
    return {"scenarios": name, "count": len(beyond), "outside": outside, "share_outside": share, "factor": factor}


def _coverage_findings(row: dict[str, object], limit: float) -> list[Finding]:
    share = row["share_outside"]
    assert isinstance(share, float)
    if share <= limit:
        return []
    subject = f"{row['scenarios']} lies" if row["count"] == 1 else f"{share:.1%} of {row['scenarios']} lie"
    message = (
        f"{subject} outside the proxy's design, mostly in the factor {row['factor']}. There the proxy is continued "
        "in a straight line, and is not validated."
    )
    return [doubt("proxy.design", message)]
