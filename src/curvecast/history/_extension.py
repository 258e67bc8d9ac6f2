"""The one rule by which a tenor is extended over dates on which the curve does not reach it."""

import numpy as np

from curvecast._numeric import Flags, Floats


def extend_tenors(rates: Floats, quoted: Flags, tenors: Floats) -> Floats:
    """Fill each tenor's missing stretches with the changes of the nearest quoted tenor.

    A stretch is tied to the quote that ends it; if a quote precedes it too, the mismatch is spread
    evenly over the stretch. Nothing is filled after a tenor's last value. So a filled value depends
    on no date later than the tenor's return, and no history that holds the tenor ends before that.

    `rates` and `quoted` are (dates, tenors) for one curve.
    """
    extended = rates.copy()
    changes = np.diff(np.where(quoted, rates, np.nan), axis=0)
    for column in np.flatnonzero(np.isnan(rates).any(axis=0)):
        present = np.flatnonzero(~np.isnan(rates[:, column]))
        if not len(present):
            continue
        end = present[-1] + 1
        nearest_first = changes[: end - 1, np.argsort(np.abs(np.log(tenors / tenors[column])), kind="stable")]
        donor = np.isnan(nearest_first).argmin(axis=1)
        borrowed = np.nan_to_num(nearest_first[np.arange(end - 1), donor])
        proxy = np.concatenate([[0.0], np.cumsum(borrowed)])
        spread = np.interp(np.arange(end), present, rates[present, column] - proxy[present])
        missing = np.flatnonzero(np.isnan(rates[:end, column]))
        extended[missing, column] = (proxy + spread)[missing]
    return extended
