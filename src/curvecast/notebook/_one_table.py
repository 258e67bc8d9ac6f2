"""The verbs that give one table: a curve, a forecast and stress scenarios."""

from collections.abc import Iterable
from typing import Any

import pandas as pd

from curvecast.errors import InputError
from curvecast.findings import findings_table
from curvecast.models import Model
from curvecast.notebook._answers import Answer, curve_answer, forecast_answer, stress_answer
from curvecast.notebook._arguments import Portfolio, Rates, require_rates, verb_request
from curvecast.notebook._keywords import LAYOUT, READING, REGULATION, wrong_type
from curvecast.notebook._messages import finding_lines, verb, warn_of
from curvecast.notebook._request import Request

Tenors = str | Iterable[float | str]
_ADJUSTMENTS = ("ufr", "llp", "cra", "va", "alpha", "shock")
_FITTING = ("mean_reversion", "volatility", "calibration", "calendar", "projection")


@verb(*_ADJUSTMENTS, *_FITTING, *READING)
def build_curve(rates: Rates, method: str | None = None, *, tenors: Tenors = "1:150", **options: Any) -> pd.DataFrame:
    """One date's curve, as `curvecast curve` prints it. Only the adjustments that are given apply.

    Args:
        rates: The result of `read_rates`, or anything that it takes. One curve is enough, as a table `tenor, rate`
            or a Series by tenor.
        method: `log-linear` (the default), `linear`, `cubic`, `monotone-convex`, `smith-wilson`, `solvency2-2027`,
            `hull-white`, `levy-gamma`, `levy-inverse-gaussian`, `cir`, `nelson-siegel` or `svensson`.
        tenors: The tenors to give, in years, as a list or as text such as "3M,1:30".
        **options: `as_of` (by default the last date), `ufr`, `llp`, `cra`, `va`, `alpha`, `shock` ("up" or "down"),
            `mean_reversion`, `volatility`, `calibration`, `calendar`, `projection`, and those of `read_rates`.
            A rate is a decimal, or text such as "3.3%".

    Returns:
        A DataFrame with the columns `tenor, discount, zero, annual, forward`. `zero` and the instantaneous `forward`
        are continuous, and `annual` is the annually compounded zero rate. `attrs` holds the fitted `parameters` and
        the `findings`.

    >>> import curvecast, pandas as pd
    >>> swaps = pd.Series({"1Y": 0.02, "5Y": 0.02, "20Y": 0.02})
    >>> curve = curvecast.build_curve(swaps, "smith-wilson", quotes="par", frequency=1, ufr=0.033, tenors=[1, 150])
    >>> round(float(curve["annual"][0]), 6)  # at one year the par rate is the annual zero rate
    0.02
    >>> curve.attrs["parameters"]["ufr"]
    0.033
    """
    require_rates(rates)
    if tenors is None:
        raise wrong_type("tenors", tenors, "years, such as [1, 5, 10]")
    request = verb_request({"method": method, "tenors": tenors, **options}, rates)
    return _table_of(curve_answer(request), request)


@verb("paths", "seed", "export", *LAYOUT, "as_quoted", *READING)
def forecast(
    rates: Rates, model: str | Model | None = None, horizons: str | Iterable[str] | None = None, **options: Any
) -> pd.DataFrame:
    """One model's mean and quantiles at each horizon, as `curvecast forecast` prints them.

    Args:
        rates: The result of `read_rates`, or anything that it takes.
        model: A name such as "dns-ar", or a model object, which may be of your own class. By default `recommended`.
        horizons: How far ahead to forecast, such as "12m" or ["1d", "10d"]. Here `d` counts observed days, `w` weeks
            and `m` month ends.
        **options: `paths`, `seed`, `export` (a file for the paths), and those of `read_rates`. `time`, `names`,
            `zero_rates`, `assets` and `time_zero` lay out that file.

    Returns:
        A row for each horizon and series: `model, origin, horizon, series, curve, tenor, current, mean`, and the
        quantiles `q0.005` to `q0.995`. Values are levels. `attrs["findings"]` lists the findings.

    >>> import curvecast
    >>> rates = curvecast.read_rates("rates.csv", quotes="zero", unit="percent")
    >>> table = curvecast.forecast(rates, model="dns-ar", horizons="12m", paths=1000)
    >>> list(table["series"])
    ['6M', '1Y', '2Y', '5Y', '10Y', '20Y']
    >>> bool((table["q0.005"] < table["mean"]).all())
    True
    """
    require_rates(rates)
    if isinstance(model, list | tuple) or (isinstance(model, str) and "," in model):
        raise InputError("model: a forecast is of one model. Call it once for each, or compare them with run_backtest.")
    request = verb_request({"horizons": horizons, **options}, rates, models=model)
    return _table_of(forecast_answer(request), request)


@verb(*REGULATION, *READING)
def stress_scenarios(
    rates: Rates, method: str, *, tenors: Tenors | None = None, portfolio: Portfolio | None = None, **options: Any
) -> pd.DataFrame:
    """Stress scenarios, as `curvecast stress` prints them.

    Args:
        rates: The result of `read_rates`, or anything that it takes. For `basel` one date's curve is enough.
        method: `ica`, `pca`, `historical` or `basel`; or, as configured, `episode`, `own`, `conditional` or `reverse`.
        tenors: The tenors to give, in years. By default they are the quoted ones.
        portfolio: The portfolio whose losses choose the `historical` and `reverse` stresses. By default it is an
            example.
        **options: The options of `read_rates`, and the regulatory parameters that `value` takes.

    Returns:
        A DataFrame with the columns `scenario, tenor, shock`, where a shock is a change in the continuous zero rate,
        as a decimal. `attrs["findings"]` lists the findings.

    >>> import curvecast
    >>> rates = curvecast.read_rates("rates.csv", quotes="zero", unit="percent", currency="EUR")
    >>> curvecast.stress_scenarios(rates, "basel", tenors=[10]).head(1)
                 scenario  tenor  shock
    0  parallel up (2016)   10.0   0.02
    """
    require_rates(rates)
    if not isinstance(method, str):
        raise wrong_type("method", method, "ica, pca, historical or basel")
    request = verb_request({"method": method, "tenors": tenors, **options}, rates, portfolio)
    return _table_of(stress_answer(request), request)


def _table_of(answer: Answer, request: Request) -> pd.DataFrame:
    findings = findings_table(answer.findings)
    warn_of(findings, 'attrs["findings"]', request.seen)
    # Plain text and numbers, since pandas writes `attrs` into a Parquet file as JSON.
    answer.table.attrs["findings"] = finding_lines(findings)
    if answer.parameters:
        answer.table.attrs["parameters"] = {name: float(value) for name, value in answer.parameters.items()}
    return answer.table
