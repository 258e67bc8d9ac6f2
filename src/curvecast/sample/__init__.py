"""The built-in sample: a synthetic euro market and an example balance sheet. Neither is real."""

from curvecast.sample._market import sample_files
from curvecast.sample._portfolio import example_portfolio, example_shares

__all__ = ["example_portfolio", "example_shares", "sample_files"]
