"""The simple models that the others are measured against."""
