"""The regimes of Solvency II: the law of each, and its rules calibrated to the quotes of a day."""
