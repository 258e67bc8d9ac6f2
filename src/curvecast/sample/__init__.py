"""The built-in sample: a synthetic market, an invented life insurer and its settings. None of it is real."""

from curvecast.sample._market import sample_files
from curvecast.sample._portfolio import example_portfolio, example_shares
from curvecast.sample._settings import synthetic_market, synthetic_portfolio, with_sample_settings

__all__ = [
    "example_portfolio",
    "example_shares",
    "sample_files",
    "synthetic_market",
    "synthetic_portfolio",
    "with_sample_settings",
]
