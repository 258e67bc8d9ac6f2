"""Reading files and building curves."""

import tempfile
import warnings
from pathlib import Path
from unittest import mock

import numpy as np
import pandas as pd
import QuantLib as ql
from helpers import real_history, real_market, wide
from measure import data, faster, peak, seconds, timed
from peers import BASIS, TODAY, quantlib_helpers

from curvecast.curves import Quotes, bootstrap_zeros, loadings, svensson_parameters


def bench_bootstrap():
    """QuantLib builds one curve and moves its quotes, which takes half the time of building a curve for each date."""
    table = wide(real_market(data() / "federal-reserve/FRB_H15.csv")).dropna()
    tenors, rates = table.columns.to_numpy(), table.to_numpy()
    ours, (zeros, _) = timed(lambda: bootstrap_zeros(Quotes.of(tenors, rates, "par", "semiannual")), 10)
    some = rates[::20]

    quotes = [ql.SimpleQuote(rate) for rate in rates[0]]
    linked = ql.PiecewiseLogLinearDiscount(TODAY, quantlib_helpers(tenors, quotes, ql.Semiannual), BASIS)

    def relink(row):
        for quote, rate in zip(quotes, row, strict=True):
            quote.setValue(rate)
        return [-np.log(linked.discount(tenor)) / tenor for tenor in tenors]

    peer, theirs = timed(lambda: [relink(row) for row in some], 2)
    gap = np.abs(zeros[::20] - theirs).max()
    assert gap < 1e-9
    name = "QuantLib, reusing one curve"
    yield faster("Bootstrap, per date", ours / len(rates), name, peer / len(some), 500, f"zero rates within {gap:.0e}")


def bench_reading():
    table = 100 * wide(real_market(data() / "federal-reserve/FRB_H15.csv"))
    script = "import sys, helpers; helpers.real_market(sys.argv[1])"
    with tempfile.TemporaryDirectory() as folder:
        costs = []
        for copies in (1, 10):
            file = Path(folder, f"{copies}.csv")
            columns = {f"{name} {tenor * 12:.0f}M": table[tenor] for name in "kmnopqstuv"[:copies] for tenor in table}
            pd.DataFrame(columns).to_csv(file, float_format="%.2f")
            costs.append((timed(lambda file=file: real_market(file), 2)[0], peak(script, file)[1]))
    (small, low), (large, high) = costs
    yield (
        "Reading ten times H.15",
        seconds(large),
        f"once: {seconds(small)}",
        f"{large / small:.1f} times the time; {high:.2f} GB against {low:.2f}",
        "linear",
        "",
    )


def bench_svensson():
    """The package gets percent: on decimals its errors are below its optimiser's tolerance, so it hardly moves."""
    from nelson_siegel_svensson.calibrate import calibrate_nss_ols

    def quiet_lstsq(factors, rates, rcond):
        """Where the package's search overflows, LAPACK would print into the table before it fails."""
        if not np.isfinite(factors).all():
            raise np.linalg.LinAlgError
        return np.linalg.lstsq(factors, rates, rcond)

    def package(tenors, row):
        try:
            with np.errstate(all="ignore"), warnings.catch_warnings(action="ignore"):
                return calibrate_nss_ols(tenors, 100 * row)[0](tenors.copy()) / 100 - row
        except np.linalg.LinAlgError:
            return np.full(len(row), np.inf)

    for name, path, every in (("monthly swaps", "fred/swaps-monthly", 1), ("H.15", "federal-reserve/FRB_H15.csv", 30)):
        history = real_history(data() / path)
        tenors, zeros = history.tenors, history.to_frame().dropna().to_numpy()[::every]
        ours, fits = timed(lambda tenors=tenors, zeros=zeros: svensson_parameters(tenors, zeros))
        with mock.patch("nelson_siegel_svensson.calibrate.lstsq", quiet_lstsq):
            peer, misses = timed(
                lambda tenors=tenors, zeros=zeros: np.array([package(tenors, row) for row in zeros]), 1
            )
        own = np.einsum("dtf,df->dt", loadings(tenors, *fits[:, 4:].T), fits[:, :4]) - zeros
        solved = np.isfinite(misses).all(axis=1)  # the errors are compared where the package finds a fit
        mine, theirs = (
            1e4 * np.median(np.sqrt(np.square(errors).mean(axis=1))) for errors in (own[solved], misses[solved])
        )
        assert mine <= theirs
        yield faster(
            f"Svensson, {len(zeros)} {name} curves",
            ours,
            "nelson-siegel-svensson",
            peer,
            10,
            f"median error {mine:.2f} bp against {theirs:.2f}; the package fails on {(~solved).sum()}",
        )
