"""The two pages that open a run's report, and stand alone for a board."""
