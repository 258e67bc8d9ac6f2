"""The sample insurer's settings, and which synthetic files go with a configuration."""

from collections.abc import Mapping
from copy import deepcopy
from typing import Any

from curvecast.sample._insurer import insurer_portfolio
from curvecast.sample._market import sample_files
from curvecast.sample._other_markets import CREDIT, DOLLAR, DOLLAR_CURVE, PROPERTY, SERIES, SHARES, other_markets_file
from curvecast.sample._policies import MODEL_POINTS_NAME, MORTALITY_NAME, insurer_policies, invented_mortality
from curvecast.sample._portfolio import example_portfolio
from curvecast.schemas import RunConfig
from curvecast.sources import SourceFile

_SETTINGS: dict[str, Any] = {
    "portfolio_date": "2025-12-31",
    "market": {"currency": "EUR", "series": SERIES},
    "currencies": {"USD": {"curve": DOLLAR_CURVE, "rate": DOLLAR, "llp": 10}},
    "follows": {"equity": SHARES, "fund": SHARES, "property": PROPERTY, "bond": CREDIT},
    "regulation": {"va": "14bp", "symmetric_adjustment": "5%"},
    "policies": {
        "model_points": MODEL_POINTS_NAME,
        "mortality": MORTALITY_NAME,
        "lapses": "3%",
        "dynamic_lapses": True,
        "expenses": 45,
        "expense_inflation": "2%",
        "follows": SHARES,
        "equity_class": "type-1",
        "fund": {"shares": "8%", "bond_years": 12, "running_yield": "2.9%"},
    },
    "risk_neutral": {
        "paths": 500,
        "mean_reversion": 0.05,
        "volatility": "0.8%",
        "equity_volatility": "18%",
        "equity_correlation": 0.1,
    },
    "stress": {
        "scenarios": {
            "credit crisis": {
                "rates": {"1Y": "-100bp", "10Y": "-75bp"},
                "spreads": {"covered": "60bp", "AA": "80bp", "A": "130bp", "BBB": "220bp", "rest": "400bp"},
                "equity": "-35%",
                "property": "-15%",
                "currencies": {"USD": "-10%"},
                "va": {"by": "15bp"},
                "symmetric_adjustment": "follow",
                "year": 1,
            },
            "stagflation": {
                "rates": {"1Y": "250bp", "10Y": "150bp"},
                "spreads": {"eea-government": "40bp", "rest": "100bp"},
                "equity": "-20%",
                "property": "-20%",
                "va": {"by": "15bp"},
            },
        }
    },
    "solvency": {
        "life": 36_000_000,  # the whole firm's: most of it is for the fixed benefits
        "default": 5_000_000,
        "volumes": {"life_premiums": 85_000_000, "life_premiums_before": 82_000_000, "capital_at_risk": 2_500_000_000},
        "tax_rate": "25%",
        "deferred_tax_limit": 18_000_000,
        "minimum_floor": 4_000_000,
        "risk_margin_base": 35_000_000,
        "limit": "140%",
        "plan": {
            "new_business": {
                "single_premium": 35_000_000,
                "premiums": {"1:10": 4_000_000},
                "benefits": {"1:25": 3_800_000},
            },
            "dividends": {"amounts": 10_000_000, "lowest_ratio": "150%"},
            "mix": [
                {"share": "55%", "kind": "bond", "class": "eea-government", "term": 15, "spread": "25bp"},
                {"share": "35%", "kind": "bond", "class": "corporate", "rating": "A", "term": 8, "spread": "80bp"},
                {"share": "10%", "kind": "equity", "class": "type-1"},
            ],
            "charges": {"life": [37_000_000, 38_000_000, 39_000_000, 40_000_000, 41_000_000]},
            "defaults": {
                "by_rating": {"AAA": "1bp", "AA": "3bp", "A": "6bp", "BBB": "20bp", "BB": "80bp", "unrated": "50bp"}
            },
            "yields": {"equity": "3%", "property": "3.5%", "fund": "2%"},
        },
    },
}
# Where the user gives the first, the sample's settings after it would contradict it, and are left out.
_RIVALS = {
    "policies.model_points": ["policies"],
    "regulation.equity_index_ratio": ["regulation.symmetric_adjustment"],
    "solvency.other_risks": ["solvency.life", "solvency.default", "solvency.plan.charges"],
    "solvency.life": ["solvency.plan.charges"],
    "solvency.reinvestment": ["solvency.plan.mix"],
    "solvency.plan.dividends.share_of_gain": ["solvency.plan.dividends.amounts"],
    "solvency.business": ["solvency.plan"],
}


def with_sample_settings(values: Mapping[str, Any]) -> dict[str, Any]:
    """A configuration as written, with the sample insurer's settings wherever it gives none.

    One that names rates, a portfolio or a currency other than the euro is not the sample, and gains nothing.
    """
    market = values.get("market", {})
    if not isinstance(market, Mapping):
        return dict(values)  # which is an error, and is reported as one
    has_own_files = market.get("inputs") or market.get("downloads") or values.get("portfolio")
    if has_own_files or values.get("previous_portfolio") or str(market.get("currency") or "EUR").upper() != "EUR":
        return dict(values)
    sample = deepcopy(_SETTINGS)
    for given, rivals in _RIVALS.items():
        if _setting(values, given) is not None:
            for rival in rivals:
                group, _, name = rival.rpartition(".")
                (_setting(sample, group) if group else sample).pop(name, None)
    return _merged(sample, values)


def _setting(values: Any, key: str) -> Any:
    """The value under a key such as `solvency.life`, or None."""
    for name in key.split("."):
        values = values.get(name) if isinstance(values, Mapping) else None
    return values


def _merged(sample: Mapping[str, Any], given: Mapping[str, Any]) -> dict[str, Any]:
    merged = {**sample, **given}
    for key in sample.keys() & given.keys():
        if isinstance(sample[key], Mapping) and isinstance(given[key], Mapping):
            merged[key] = _merged(sample[key], given[key])
    return merged


def synthetic_market(config: RunConfig) -> tuple[SourceFile, ...]:
    """The files of a run that names no rates: euro rates, and for the sample insurer its other markets."""
    return (*sample_files(), other_markets_file()) if _is_the_insurer(config) else sample_files()


def synthetic_portfolio(config: RunConfig) -> SourceFile:
    """That of a run that names none: the sample insurer, or on the user's own rates a plain example in any currency."""
    return insurer_portfolio() if _is_the_insurer(config) else example_portfolio()


def synthetic_policies(config: RunConfig) -> dict[str, list[SourceFile]]:
    """By role, those of the sample insurer's files of policies for which a run names none of its own."""
    files = {"model_points": insurer_policies(), "mortality": invented_mortality()} if _is_the_insurer(config) else {}
    return {role: [file] for role, file in files.items() if getattr(config.policies, role, None) == file.name}


def _is_the_insurer(config: RunConfig) -> bool:
    return config.market.synthetic and not config.portfolio and SERIES.keys() <= config.market.series.keys()
