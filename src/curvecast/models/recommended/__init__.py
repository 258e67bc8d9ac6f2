"""The default model, which combines the others' ingredients on their record."""
