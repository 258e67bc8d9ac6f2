"""The valuation date's curves as tables, and every other method's beside them."""

from collections.abc import Mapping
from typing import get_args

import numpy as np
import pandas as pd

from curvecast.curves import MARKET_METHODS, fit_curve
from curvecast.errors import InputError
from curvecast.findings import Finding
from curvecast.orsa._results import Results, labelled
from curvecast.regulation import Direction
from curvecast.schemas import CurveSettings
from curvecast.valuation import Basis

_TENORS = np.array([0.25, 0.5, *range(1, 151)], dtype=np.float64)


def curve_tables(bases: Mapping[str, Basis], settings: CurveSettings) -> Results:
    frames = []
    for regime, basis in bases.items():
        curves = {"market": basis.market, **basis.regulatory._asdict()}
        curves |= {direction: basis.shocked(direction)[1] for direction in get_args(Direction)}
        curves |= {f"market {name}": curve for name, curve in list(basis.curves.items())[1:]}
        frames += [labelled(curve.to_frame(_TENORS), regime=regime, curve=name) for name, curve in curves.items()]
    quotes, own = basis.quotes, basis.curves[basis.source]
    # On a calendar or a second curve, the plain instruments are not the ones that were fitted.
    repriced = np.nan if settings.calendar or basis.source in settings.projections else quotes.implied(own)
    tables = {
        "curves": pd.concat(frames),
        "quotes": pd.DataFrame(quotes.instruments).assign(rate=quotes.rates, repriced=repriced),
    }
    grid, compared, findings = np.linspace(0, quotes.tenors[-1], 201)[1:], [], []
    for method in MARKET_METHODS:
        try:
            curve = own if method == settings.method else fit_curve(quotes, CurveSettings(method=method)).curve
        except InputError as failure:
            findings.append(Finding("note", "not compared", method, str(failure)))
            continue
        miss = np.abs(quotes.implied(curve) - quotes.rates).max()
        compared.append(
            labelled(curve.to_frame(grid)[["tenor", "zero", "forward"]], method=method).assign(largest_miss=miss)
        )
    return Results(tables | {"curve_methods": pd.concat(compared)}, tuple(findings))
