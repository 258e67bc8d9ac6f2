"""Which of a market's curves discounts, and which project an index."""

from dataclasses import dataclass

import pandas as pd

from curvecast.curves._arguments import check_market, check_settings
from curvecast.errors import InputError
from curvecast.schemas import CurveSettings
from curvecast.sources import OVERNIGHT, PUBLISHED_CURVE, Market

# The kinds of quote that are points of a curve. Where one tenor is quoted twice on a date, the earlier kind is used.
CURVE_QUOTES = ["svensson", "zero", "swap", "par", "deposit", "bill", "fra", "basis"]


@dataclass(frozen=True)
class CurveRoles:
    """The names of a market's curves, by what each is for."""

    discount: str | None  # None where the market has no curve
    projections: tuple[str, ...] = ()  # bootstrapped against the discount curve
    others: tuple[str, ...] = ()  # each bootstrapped alone

    @property
    def names(self) -> list[str]:
        """All of them, as tables list them."""
        return [] if self.discount is None else [self.discount, *self.projections, *self.others]


def curve_names(market: Market, settings: CurveSettings | None = None) -> list[str]:
    """The names of a market's curves: the one that discounts, the projections as configured, then the rest.

    Unless the settings name it, the first is one named for the currency, an overnight curve, or else the one with
    the most tenors. EIOPA's published curve counts only where it is alone.
    """
    settings = CurveSettings() if settings is None else settings
    check_market("curve_names, market", market)
    check_settings("curve_names, settings", settings)
    return curve_roles(market, settings).names


def curve_roles(market: Market, settings: CurveSettings) -> CurveRoles:
    """The market's curves by their roles, chosen as `curve_names` describes."""
    points = market.quotes[market.quotes["quote"].isin(CURVE_QUOTES) & (market.quotes["curve"] != "")]
    held = _largest_first(points)
    _check_held(settings, held)
    projections = tuple(settings.projections)
    single_curves = [name for name in held if name not in projections]
    if len(held) > 1 and settings.name != PUBLISHED_CURVE:
        single_curves = [name for name in single_curves if name != PUBLISHED_CURVE]
    if projections and (not single_curves or settings.name in projections):
        raise InputError("curve.projections: the curve that discounts cannot be one of them. Name it in curve.name.")
    _check_need_no_index(points, single_curves)
    if not single_curves:
        return CurveRoles(discount=None)

    def claim_to_discount(name: str) -> tuple[bool, ...]:
        may_be_at_home = not market.currency or market.curve_currencies.get(name, market.currency) in market.currency
        is_named_for_currency = market.currency in name.upper() if market.currency else False
        return name == settings.name, may_be_at_home, is_named_for_currency, bool(OVERNIGHT.search(name))

    discount, *others = sorted(single_curves, key=claim_to_discount, reverse=True)  # ties stay largest first
    return CurveRoles(discount, projections, tuple(others))


def _largest_first(points: pd.DataFrame) -> list[str]:
    """The curves' names, by their number of series and then of quotes."""
    sizes = points.groupby("curve", observed=True)["series"].agg(["nunique", "size"])
    return [str(name) for name in sizes.sort_values(["nunique", "size"], ascending=False, kind="stable").index]


def _check_held(settings: CurveSettings, held: list[str]) -> None:
    named = [("name", settings.name), *(("projections", name) for name in settings.projections)]
    for key, name in named:
        if name and name not in held:
            raise InputError(f"curve.{key}: the files hold no curve '{name}'. They hold: {', '.join(held) or 'none'}.")


def _check_need_no_index(points: pd.DataFrame, single_curves: list[str]) -> None:
    on_an_index = set(points.loc[points["quote"].isin(("fra", "basis")), "curve"])
    if lacking_index := on_an_index.intersection(single_curves):
        raise InputError(
            f"{min(lacking_index)}: FRAs and basis swaps need the curve's index. Give it under curve.projections."
        )
