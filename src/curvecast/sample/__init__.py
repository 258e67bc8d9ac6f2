"""The built-in sample: a synthetic euro market and an example balance sheet. Neither is real."""

from curvecast.sample._market import sample_files
from curvecast.sample._portfolio import example_portfolio

__all__ = ["example_portfolio", "sample_files"]
