"""Filtered historical simulation: past shocks, resampled and rescaled to today's volatility."""
