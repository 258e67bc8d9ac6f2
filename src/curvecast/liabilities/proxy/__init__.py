"""A polynomial that stands in for a model of the liabilities."""
