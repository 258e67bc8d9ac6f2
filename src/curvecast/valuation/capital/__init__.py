"""From the holdings to the losses of the standard formula's market modules, and on to the solvency position."""
