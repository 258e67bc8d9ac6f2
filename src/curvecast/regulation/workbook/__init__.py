"""EIOPA's published curve, and the quotes that can be recovered from it."""
