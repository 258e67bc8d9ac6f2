"""Other series beside the rates, such as inflation, each as it was known on the day."""

from collections.abc import Sequence

import numpy as np
import pandas as pd

from curvecast.curves._arguments import check_market, check_type
from curvecast.errors import InputError
from curvecast.findings import Finding
from curvecast.history import History, RiskFactor
from curvecast.sources import Market

_MOST_LISTED = 20  # series, in a message


def with_exogenous(
    history: History, market: Market, names: Sequence[str], lag: int
) -> tuple[History, tuple[Finding, ...]]:
    """The history with a column for each of the market's series in `names`, and a finding on what that assumes.

    Each date takes the last value that had been published, which is `lag` days after the value's own date. Dates
    before all the series have one are left out.
    """
    check_type("with_exogenous, history", history, History, "a History, such as the one from build_history(market)")
    check_market("with_exogenous, market", market)
    if isinstance(names, str):
        raise InputError(f"with_exogenous, names: it is one text. Give a list, such as ['{names}'].")
    others = market.quotes[(market.quotes["curve"] == "") & (market.quotes["quote"] != "price")]
    frame = history.to_frame()
    for name in names:
        rows = others[others["series"] == name]
        if rows.empty or name in frame:
            known = ", ".join(sorted(set(others["series"]))[:_MOST_LISTED]) or "none"
            raise InputError(f"exogenous: the files hold no such series '{name}' beside the rates. They hold: {known}.")
        published = pd.Series(rows["value"].to_numpy(), rows["known"] + pd.Timedelta(days=lag))
        frame[name] = published.reindex(frame.index, method="ffill")
    has_all = frame[list(names)].notna().all(axis=1).to_numpy()
    if not has_all.any():
        raise InputError("exogenous: these series start after the rates end. Give ones that overlap.")
    factors = [*history.series, *(RiskFactor(name, "exogenous") for name in names)]
    is_quoted = np.column_stack([history.quoted, np.ones((len(history), len(names)), dtype=bool)])
    joined = History.from_frame(frame[has_all], factors, is_quoted[has_all], history.discount)
    left_out = (~has_all).sum()
    message = (
        f"each value counts from {lag} days after its date (exogenous_lag) until the next, as last revised; "
        f"{left_out} earlier dates are left out."
    )
    return joined, (Finding("warning" if left_out else "note", "assumed", "exogenous", message),)
