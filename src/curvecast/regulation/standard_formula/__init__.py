"""The standard formula for the solvency capital requirement, with a file for each of its modules."""
