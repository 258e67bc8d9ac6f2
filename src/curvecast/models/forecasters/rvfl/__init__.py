"""Forecasters on random vector functional link (RVFL) networks, alone and in ensembles."""
