"""The GARCH filter, boosted by functional gradient descent (Audrino and Trojani)."""
