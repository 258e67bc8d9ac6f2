"""The policies' result tables, and what their Monte Carlo error calls for."""

from collections.abc import Iterator, Mapping
from functools import reduce
from operator import add

import pandas as pd

from curvecast.findings import Finding
from curvecast.liabilities.policies import PolicyBook, PolicyModel, Product, ProductTotals, standard_error
from curvecast.orsa._files import Files
from curvecast.risk_neutral import HullWhitePaths
from curvecast.schemas import PolicySettings, format_rate
from curvecast.schemas.results import ALL_PRODUCTS

_MOST_ERROR = 0.005  # of the best estimate or the assets, whichever is larger
_MOST_ERRORS_OFF = 4.0
_ROUNDING = 1e-9


def policy_tables(book: PolicyBook) -> dict[str, pd.DataFrame]:
    """The tables `policies` and `policy_products`."""
    today = book.today
    points = pd.DataFrame(
        {
            "id": book.model.points.id,
            "best_estimate": today.best_estimate,
            "time_value": today.best_estimate - today.certainty_equivalent,
            "standard_error": today.standard_error,
            "guaranteed": today.best_estimate - today.discretionary,
            "discretionary": today.discretionary,
            "product": book.model.points.product,
        }
    )
    rows = [_sums(kind.value, points[points["product"] == kind], totals) for kind, totals in today.products.items()]
    rows.append(_sums(ALL_PRODUCTS, points, reduce(add, today.products.values())))
    return {"policies": points, "policy_products": pd.DataFrame(rows)}


def _sums(product: str, points: pd.DataFrame, totals: ProductTotals) -> dict[str, object]:
    """The points share their paths, so their errors do not simply add."""
    return {
        "product": product,
        "model_points": len(points),
        "best_estimate": points["best_estimate"].sum(),
        "time_value": points["time_value"].sum(),
        "standard_error": float(standard_error(totals.best_estimate)),
        "guaranteed": points["guaranteed"].sum(),
        "discretionary": points["discretionary"].sum(),
        "assets": totals.assets,
        "dividends": totals.dividends.mean(),
        "injections": totals.injections.mean(),
        "final_reserve": totals.reserve.mean(),
        "leakage": totals.leakage.mean(),
        "leakage_error": float(standard_error(totals.leakage)),
    }


def noise_findings(tables: Mapping[str, pd.DataFrame]) -> Iterator[Finding]:
    """Warnings where the paths are too few for the best estimate, or the leakage test fails."""
    for row in tables["policy_products"].itertuples():
        size = max(abs(row.best_estimate), row.assets)
        if row.product == ALL_PRODUCTS:
            if row.standard_error > _MOST_ERROR * size:
                message = (
                    f"the policies' best estimate has a standard error of {row.standard_error / size:.1%}. Add paths."
                )
                yield Finding("warning", "simulation error", "risk_neutral.paths", message)
        elif abs(row.leakage) > _MOST_ERRORS_OFF * row.leakage_error + _ROUNDING * size:
            message = (
                f"the leakage of the {row.product} policies is {row.leakage:,.1f}, over {_MOST_ERRORS_OFF:g} times its "
                "standard error. Add paths, and do not rely on their value while it stays."
            )
            yield Finding("warning", "leakage", "risk_neutral.paths", message)


def assumptions_table(model: PolicyModel, rates: HullWhitePaths, files: Files) -> dict[str, pd.DataFrame]:
    """The table `policy_assumptions`."""
    settings = model.settings
    assumptions = {
        "Model points": f"{files['model_points'][0].name}, with {model.points.count.sum():,.0f} policies",
        "Rates": (
            f"{model.paths:,} Hull-White paths on the liabilities' curve, with a mean reversion of "
            f"{rates.mean_reversion:.3g} and a volatility of {rates.volatility:.2%}"
        ),
    }
    if rates.equity_volatility is not None:
        assumptions["Shares"] = (
            f"A volatility of {rates.equity_volatility:.1%}, and a correlation of {rates.equity_correlation:g} with "
            f"the short rate; in scenarios they follow {model.series or 'no price series'}"
        )
    assumptions["Deaths"] = files["mortality"][0].name if settings.mortality else "None"
    assumptions["Lapses"] = _lapses(settings)
    expenses = f"{settings.expenses:,g} for a policy and year, rising by {format_rate(settings.expense_inflation)}"
    assumptions["Expenses"] = expenses if settings.expenses else "None"
    if (model.points.product == Product.WITH_PROFIT).any():
        assumptions["Bonuses"] = _bonuses(settings)
    return {"policy_assumptions": pd.DataFrame({"assumption": list(assumptions), "value": list(assumptions.values())})}


def _lapses(settings: PolicySettings) -> str:
    base = f"{', then '.join(map(format_rate, settings.lapses))} a year" if settings.lapses else "No base lapses"
    dynamic = settings.dynamic_lapses
    if dynamic is None:
        return base
    return (
        f"{base}; for with-profit policies up to {format_rate(dynamic.most_extra)} more, once the {dynamic.tenor}-year "
        f"rate exceeds the credited rate by {format_rate(0.0 - dynamic.gaps[1])}"
    )


def _bonuses(settings: PolicySettings) -> str:
    fund = settings.fund
    holdings = f"From a fund of {fund.shares:.0%} shares, and bonds of up to {fund.bond_years} years"
    if reserve := settings.reserve:
        aim = "" if reserve.target_rate is None else f", aiming at {format_rate(reserve.target_rate)}"
        return f"{holdings}, at market prices, with a reserve of {reserve.ratio:.1%} of the accounts{aim}"
    earned = "today's market rates" if fund.running_yield is None else format_rate(fund.running_yield)
    return f"{holdings} that yield {earned} so far; the return on shares is smoothed over {fund.smoothing_years} years"
