"""Bayesian regression, and the Bayesian optimisation that tunes the forecasters."""
