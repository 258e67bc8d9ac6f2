"""Forecasters on classical time-series methods: autoregressions, ARIMA and exponential smoothing."""
