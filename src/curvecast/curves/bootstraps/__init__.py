"""Curves that reprice every quote exactly, by interpolating between the quoted tenors."""
