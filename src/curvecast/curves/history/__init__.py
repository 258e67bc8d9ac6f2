"""A market's quotes, date by date, as the history that models are fitted to."""
