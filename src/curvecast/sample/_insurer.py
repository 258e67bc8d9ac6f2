"""The sample's life insurer on 31 December 2025. Every name and figure is invented."""

import math
from collections.abc import Iterator
from functools import cache
from typing import NamedTuple

import numpy as np
import pandas as pd

from curvecast.curves import LogLinearCurve
from curvecast.sample._market import EURO_TENORS, euro_zero_rates
from curvecast.sample._other_markets import DOLLAR_TENORS, dollar_zero_rates
from curvecast.sources import SourceFile

_Row = dict[str, object]
_MILLION = 1_000_000
_COLUMNS = [
    "id",
    "side",
    "kind",
    "maturity",
    "amount",
    "coupon",
    "frequency",
    "market_value",
    "currency",
    "class",
    "rating",
    "issuer",
]


class _Bonds(NamedTuple):
    """One issuer's bonds of one class."""

    issuer: str
    holding_class: str
    rating: str
    spread: int  # over the swap curve, in basis points
    issues: dict[float, tuple[int, float]]  # by years to maturity: the nominal in millions, and the coupon in percent
    currency: str = "EUR"


_BONDS = (
    _Bonds("Norvania", "eea-government", "AAA", 0, {3: (50, 2.0), 10: (80, 2.5), 20: (90, 2.5), 30: (80, 2.75)}),
    _Bonds("Belmark", "eea-government", "AA-", 40, {7: (50, 2.75), 15: (80, 3.0), 25: (70, 3.25)}),
    _Bonds("Sudoria", "eea-government", "BBB+", 80, {5: (30, 3.0), 12: (40, 3.75)}),
    _Bonds("Columbrand", "other-government", "AA+", 20, {8: (25, 4.0)}, "USD"),
    _Bonds("Harbourgate Bank", "covered", "AAA", 30, {4: (40, 2.5), 9: (45, 3.0)}),
    _Bonds("Lindenfeld Mortgage", "covered", "AAA", 35, {6: (35, 2.75), 14: (40, 3.25)}),
    _Bonds("Ostermoor Savings", "covered", "AA", 45, {11: (30, 3.0)}),
    _Bonds("Harbourgate Bank", "corporate", "A", 80, {2: (25, 3.0), 6: (30, 3.5)}),
    _Bonds("Veltrane Rail", "corporate", "AA", 55, {13: (30, 3.5)}),
    _Bonds("Aldermere Water", "corporate", "A-", 90, {8: (20, 3.5), 17: (15, 4.0)}),
    _Bonds("Quillon Pharma", "corporate", "A+", 70, {1: (15, 2.5), 10: (20, 3.5)}),
    _Bonds("Brennock Power", "corporate", "BBB+", 110, {5: (15, 3.5), 9: (15, 4.0)}),
    _Bonds("Tessaly Telecom", "corporate", "BBB", 125, {7: (20, 3.75)}),
    _Bonds("Corvane Motors", "corporate", "BBB-", 150, {4: (18, 4.0)}),
    _Bonds("Marrowby Retail", "corporate", "BB", 280, {3: (10, 5.25)}),
    _Bonds("Fennick Housing", "corporate", "", 190, {6: (10, 4.5)}),
    _Bonds("Redwater Systems", "corporate", "A", 85, {5: (20, 4.5)}, "USD"),
)
_HEDGE: _Row = {  # the benefits are longer than the bonds
    "id": "Receiver swap 30y",
    "side": "asset",
    "kind": "swap",
    "maturity": 30,
    "amount": 55 * _MILLION,
    "coupon": "3%",
    "frequency": 1,
    "currency": "EUR",
}
# The name, kind, class, currency and value in millions.
_OTHER_ASSETS = (
    ("Cash at bank", "cash", "", "EUR", 35),
    ("Halcyon Medical", "equity", "type-1", "EUR", 18),
    ("Ambrel Foods", "equity", "type-1", "EUR", 20),
    ("Dovrin Engineering", "equity", "type-1", "EUR", 17),
    ("Pinecrest Software", "equity", "type-1", "USD", 20),
    ("Units in an index fund", "equity", "type-1", "EUR", 15),
    ("Larkspur Private Equity", "fund", "type-2", "EUR", 14),
    ("Skerrow Wind Farm", "equity", "infrastructure", "EUR", 16),
    ("Offices, Canal Street", "property", "", "EUR", 45),
    ("Flats, Linden Park", "property", "", "EUR", 40),
)


@cache
def insurer_portfolio() -> SourceFile:
    """Bonds, shares and property in euros and dollars, against fixed benefits over 60 years and premiums over 20.

    The assets also back the savings policies, which are model points.
    """
    table = pd.DataFrame([*_bonds(), _HEDGE, *_other_assets(), *_liabilities()], columns=_COLUMNS)
    text = table.to_csv(index=False, float_format="%.12g", lineterminator="\n")
    return SourceFile("sample-insurer.csv", text.encode())


def _bonds() -> Iterator[_Row]:
    """Each at its value on the synthetic curve of its currency plus its spread, to the nearest thousand."""
    curves = {
        "EUR": LogLinearCurve(EURO_TENORS, euro_zero_rates()[-1]),
        "USD": LogLinearCurve(DOLLAR_TENORS, dollar_zero_rates()[-1]),
    }
    for bonds in _BONDS:
        for years, (millions, coupon) in bonds.issues.items():
            times = np.arange(1.0, years + 1)
            discounts = curves[bonds.currency].discount(times) * np.exp(-bonds.spread / 10_000 * times)
            price = coupon / 100 * discounts.sum() + discounts[-1]
            label = " covered" if bonds.holding_class == "covered" else ""
            yield {
                "id": f"{bonds.issuer}{label} {years}y",
                "side": "asset",
                "kind": "bond",
                "maturity": years,
                "amount": millions * _MILLION,
                "coupon": f"{coupon}%",
                "frequency": 1,
                "market_value": round(price * millions * _MILLION, -3),
                "currency": bonds.currency,
                "class": bonds.holding_class,
                "rating": bonds.rating,
                "issuer": bonds.issuer,
            }


def _other_assets() -> Iterator[_Row]:
    for name, kind, holding_class, currency, millions in _OTHER_ASSETS:
        yield {
            "id": name,
            "side": "asset",
            "kind": kind,
            "amount": millions * _MILLION,
            "currency": currency,
            "class": holding_class,
            "issuer": name,
        }


def _liabilities() -> Iterator[_Row]:
    flow: _Row = {"side": "liability", "kind": "cashflow", "currency": "EUR"}
    for year in range(1, 61):
        benefits = 34.5 * _MILLION * (1 + year / 22) * math.exp(-((year / 20) ** 1.5))
        yield flow | {"id": f"benefits year {year}", "maturity": year, "amount": round(benefits, -3)}
    for year in range(1, 21):
        premiums = 20 * _MILLION * 0.87**year
        yield flow | {"id": f"premiums year {year}", "maturity": year, "amount": -round(premiums, -3)}
