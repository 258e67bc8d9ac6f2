"""The history and its factors, as tables."""

import numpy as np
import pandas as pd

from curvecast.backtest import change_statistics
from curvecast.errors import ModelError
from curvecast.factors import nelson_siegel_factors, principal_components
from curvecast.findings import Finding
from curvecast.history import History
from curvecast.orsa._results import Results


def describe_history(history: History) -> Results:
    """Month-end rates, their Nelson-Siegel factors, and the principal components of their changes."""
    monthly = history.sampled("m") if history.supports("m") else history
    tables = {"history": monthly.to_frame().reset_index(), "change_statistics": change_statistics(_changes(history))}
    if not history.curves:
        return Results(tables)
    known = monthly.until(history.dates[-1])
    curve = known.select(known.columns_of(history.discount_curve))
    return Results.join([Results(tables), _components(curve), _nelson_siegel(curve)])


def _changes(history: History) -> pd.DataFrame:
    """From date to date, of published values alone, and never across a hole."""
    published = pd.DataFrame(np.where(history.quoted, history.states, np.nan), columns=history.names)
    changes = published.diff()
    changes.loc[history.after_hole] = np.nan
    return changes


def _components(curve: History) -> Results:
    changes = np.diff(curve.spliced().states, axis=0)
    if len(changes) < 2:
        return Results()
    components = principal_components(changes)
    loadings = pd.DataFrame(components.loadings, columns=components.names)
    sizes = {
        "component": components.names,
        "variance_share": components.variance_shares,
        "deviation": components.scores.std(axis=0),
    }
    return Results(
        {"component_loadings": pd.concat([curve.labels(), loadings], axis=1), "components": pd.DataFrame(sizes)}
    )


def _nelson_siegel(curve: History) -> Results:
    try:
        factors = nelson_siegel_factors(curve)
    except ModelError as failure:
        return Results(findings=(Finding("note", "no factors", "nelson-siegel", str(failure)),))
    scores = pd.DataFrame(factors.scores, pd.DatetimeIndex(curve.dates, name="date"), factors.names)
    root_mean_square_error = np.sqrt((factors.residuals**2).mean(axis=1))
    return Results({"factors": scores.assign(fit_error=root_mean_square_error).reset_index()})
