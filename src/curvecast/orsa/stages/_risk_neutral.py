"""A risk-neutral set on the regulatory curve, and its martingale tests."""

from curvecast.market import MarketState
from curvecast.orsa._hull_white import hull_white_model, hull_white_paths
from curvecast.orsa._results import Results, facts
from curvecast.risk_neutral import martingale_table
from curvecast.schemas import CurveSettings, RiskNeutralSettings


def check_martingales(
    market: MarketState,
    settings: RiskNeutralSettings,
    curve_settings: CurveSettings,
    seed: int,
    needs_equity: bool = False,
) -> Results:
    """The table `martingale_tests`: whether the paths' mean discount factors give back the liabilities' curve.

    It tests the equity index too, if the settings ask for one or the run `needs_equity`, as policies do.
    """
    if not market.has_rates:
        return Results()
    curve = market.regulatory.liability
    model, findings = hull_white_model(curve, market.quotes, settings, curve_settings, needs_equity)
    about = (
        f"{settings.paths:,} antithetic Hull-White paths, with a mean reversion of "
        f"{model.mean_reversion:.3g} and a volatility of {model.volatility:.2%}"
    )
    if model.equity_volatility is not None:
        about += (
            f", and an equity index with a volatility of {model.equity_volatility:.1%} and a correlation of "
            f"{model.equity_correlation:g} with the short rate"
        )
    tests = martingale_table(curve, hull_white_paths(model, settings, seed))
    return Results({"martingale_tests": tests, **facts(risk_neutral=about)}, findings)
