"""The built-in sample: a synthetic market, an invented life insurer and its settings. None of it is real."""

from curvecast.sample._market import sample_files
from curvecast.sample._policies import insurer_policies, invented_mortality, template_policies
from curvecast.sample._portfolio import example_portfolio, example_shares
from curvecast.sample._settings import synthetic_market, synthetic_policies, synthetic_portfolio, with_sample_settings

__all__ = [
    "example_portfolio",
    "example_shares",
    "insurer_policies",
    "invented_mortality",
    "sample_files",
    "synthetic_market",
    "synthetic_policies",
    "synthetic_portfolio",
    "template_policies",
    "with_sample_settings",
]
