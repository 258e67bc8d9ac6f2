"""The AR-GARCH filter, and the models that resample its shocks."""
