"""What all models share: the interface, the registry, and the way from a date to a checked forecast."""
