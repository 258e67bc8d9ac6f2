"""The moves that a user writes, as scenarios."""

from collections.abc import Mapping

import numpy as np

from curvecast._numeric import Floats
from curvecast.errors import InputError
from curvecast.history import History
from curvecast.market import CurveMove, MarketState, Scenario
from curvecast.regulation import CapitalParameters
from curvecast.schemas import EVERY_OTHER, CombinedStress, ParameterMove, format_rate
from curvecast.stress._spreads import spread_keys_by_grade

_RISKS = {"equity": ("shares", "funds"), "property": ("property",)}  # by setting, the `risk` of the kinds it moves
_HIGHEST_UFR = 0.2
_WIDEST_VA = 0.2  # as for regulation.va


def typed_scenario(stress: CombinedStress, market: MarketState, capital: CapitalParameters) -> Scenario:
    """One scenario of the stress's typed moves, from today's `market`. Its `episode` and `year` play no part.

    Raises:
        InputError: For an unknown name. The message begins with the setting's name within the stress.
    """
    rates = stress.rates
    parameters = market.regime.parameters
    ufr_changes = _parameter_change(stress.ufr, parameters.ufr, market)
    _check_ufr(parameters.ufr + ufr_changes.get(market.currency, 0.0), stress)
    va_changes = _parameter_change(stress.va, parameters.va, market)
    _check_va(parameters.va + va_changes.get(market.currency, 0.0))
    price_changes = {"equity": stress.equity, "property": stress.property}
    return Scenario(
        _curve_moves(rates, market),
        _exchange_ratios(stress.currencies, market),
        curve_move(rates[EVERY_OTHER]) if EVERY_OTHER in rates else None,
        credit={grade: np.array([stress.spreads[key]]) for grade, key in spread_keys_by_grade(stress.spreads).items()},
        asset_prices={
            risk: np.array([1 + change])
            for setting, change in price_changes.items()
            if change is not None
            for risk in _RISKS[setting]
        },
        va_changes=va_changes,
        ufr_changes=ufr_changes,
        symmetric_adjustment=_symmetric_adjustment(stress, market, capital),
        lapse_ratio=1 + (stress.lapses or 0.0),
    )


def replayed_scenario(changes: Floats, history: History, market: MarketState) -> Scenario:
    """From (stresses, series) changes in the history's rates and spreads, and in the logarithms of its prices."""
    return market.scenario_to(history, history.to_levels(history.states[-1] + changes))


def curve_move(by_tenor: Mapping[float, float]) -> CurveMove:
    """One move of a curve, from its changes by tenor in any order."""
    tenors = sorted(by_tenor)
    return CurveMove(np.array(tenors), np.array([[by_tenor[tenor] for tenor in tenors]]))


def _curve_moves(rates: Mapping[str, Mapping[float, float]], market: MarketState) -> dict[str, CurveMove]:
    with_curves = {own.currency: own for own in (market, *market.foreign.values()) if own.has_rates}
    moves: dict[str, CurveMove] = {}
    for code, by_tenor in rates.items():
        if code == EVERY_OTHER:
            continue
        if code not in with_curves:
            raise InputError(
                f"rates.{code}: the run has no curve in that currency. Choose from {', '.join(with_curves)} or "
                f"{EVERY_OTHER}, or name its curve under `currencies`."
            )
        moves |= dict.fromkeys(with_curves[code].curves, curve_move(by_tenor))
    return moves


def _exchange_ratios(changes: Mapping[str, float], market: MarketState) -> dict[str, Floats]:
    for code in changes:
        if code not in market.foreign:
            remedy = f"Choose from {', '.join(market.foreign)}" if market.foreign else "Leave it out"
            raise InputError(
                f"currencies.{code}: it is no foreign currency of this run. {remedy}, or add it to the "
                "configuration's own `currencies`."
            )
    return {market.exchange_rate_name(code): np.array([1 + change]) for code, change in changes.items()}


def _parameter_change(move: ParameterMove | None, today: float, market: MarketState) -> dict[str, float]:
    return {} if move is None else {market.currency: move.level_from(today) - today}


def _check_va(level: float) -> None:
    if abs(level) > _WIDEST_VA:
        raise InputError(
            f"va: it would be {format_rate(round(level, 8))}. Check the unit: `to` gives a level such as 50bp, and "
            "`by` a change in it, not a share of it."
        )


def _check_ufr(level: float, stress: CombinedStress) -> None:
    if stress.ufr is not None and not 0 < level < _HIGHEST_UFR:
        raise InputError(
            f"ufr: it would be {format_rate(round(level, 8))}. Keep it above 0 and below {_HIGHEST_UFR:.0%}; "
            "`by` gives a change, and `to` a level."
        )


def _symmetric_adjustment(stress: CombinedStress, market: MarketState, capital: CapitalParameters) -> float | None:
    """Its level after the stress; None if it is held."""
    move = stress.symmetric_adjustment
    if move is None:
        return None
    if not isinstance(move, ParameterMove):
        # The index's mean over 36 months does not feel a fall that happens at once.
        # The limit is left to the charge, since a later year of the plan may have a wider one.
        return float(capital.unlimited_adjustment(_index_over_mean(market, capital) * (1 + (stress.equity or 0.0))))
    level = move.level_from(float(market.symmetric_adjustment))
    limit = capital.symmetric_adjustment_limit
    if abs(level) > limit + 1e-12:
        raise InputError(
            f"symmetric_adjustment: it would be {format_rate(round(level, 8))}, and the rules allow "
            f"{format_rate(limit)} either way. Give a level within that, or write follow."
        )
    return level


def _index_over_mean(market: MarketState, capital: CapitalParameters) -> float:
    """Today's equity index over its mean: as given, or else as today's symmetric adjustment implies."""
    if market.equity_index_ratio is not None:
        return market.equity_index_ratio
    beyond_trend = float(market.symmetric_adjustment) / capital.value("symmetric_adjustment.weight")
    return 1 + capital.value("symmetric_adjustment.trend") + beyond_trend
