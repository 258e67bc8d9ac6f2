"""Forecasters on kernel regularised least squares (KRLS)."""
