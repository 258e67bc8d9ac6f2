"""Reading files and building curves."""

import tempfile
import warnings
from pathlib import Path

import numpy as np
import pandas as pd
import QuantLib as ql
from helpers import real_history, real_market, wide
from measure import data, faster, peak, seconds, timed
from peers import BASIS, TODAY, quantlib_curve, quantlib_helpers

from curvecast.curves import Quotes, bootstrap_zeros, loadings, svensson_parameters


def bench_bootstrap():
    table = wide(real_market(data() / "federal-reserve/FRB_H15.csv")).dropna()
    tenors, rates = table.columns.to_numpy(), table.to_numpy()
    ours, (zeros, _) = timed(lambda: bootstrap_zeros(Quotes.of(tenors, rates, "par", "semiannual")), 10)
    some = rates[::10]

    def zeros_of(curve):
        return [-np.log(curve.discount(tenor)) / tenor for tenor in tenors]

    quotes = [ql.SimpleQuote(rate) for rate in rates[0]]
    linked = ql.PiecewiseLogLinearDiscount(TODAY, quantlib_helpers(tenors, quotes, ql.Semiannual), BASIS)

    def relink(row):
        for quote, rate in zip(quotes, row, strict=True):
            quote.setValue(rate)
        return zeros_of(linked)

    for name, solve, target in (
        ("QuantLib", lambda row: zeros_of(quantlib_curve(tenors, row, ql.Semiannual)), 500),
        ("QuantLib, reusing one curve", relink, None),
    ):
        peer, theirs = timed(lambda solve=solve: [solve(row) for row in some], 2)
        gap = np.abs(zeros[::10] - theirs).max()
        assert gap < 1e-9
        yield faster(
            "Bootstrap, per date", ours / len(rates), name, peer / len(some), target, f"zero rates within {gap:.0e}"
        )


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
    from nelson_siegel_svensson.calibrate import calibrate_nss_ols

    def package(tenors, row):
        try:
            with np.errstate(all="ignore"), warnings.catch_warnings(action="ignore"):
                return calibrate_nss_ols(tenors, row)[0](tenors.copy()) - row
        except np.linalg.LinAlgError:
            return np.full(len(row), np.inf)

    for name, path, every in (("monthly swaps", "fred/swaps-monthly", 1), ("H.15", "federal-reserve/FRB_H15.csv", 30)):
        history = real_history(data() / path)
        tenors, zeros = history.tenors, history.to_frame().dropna().to_numpy()[::every]
        ours, fits = timed(lambda tenors=tenors, zeros=zeros: svensson_parameters(tenors, zeros))
        peer, misses = timed(lambda tenors=tenors, zeros=zeros: [package(tenors, row) for row in zeros], 1)
        own = np.einsum("dtf,df->dt", loadings(tenors, *fits[:, 4:].T), fits[:, :4]) - zeros
        mine, theirs = (1e4 * np.median(np.sqrt(np.square(errors).mean(axis=1))) for errors in (own, misses))
        assert mine <= theirs
        yield faster(
            f"Svensson, {len(zeros)} {name} curves",
            ours,
            "nelson-siegel-svensson",
            peer,
            10,
            f"median error {mine:.2f} bp against {theirs:.2f}",
        )
