"""Curves of short-rate models, whose mean levels are fitted to the quotes."""
