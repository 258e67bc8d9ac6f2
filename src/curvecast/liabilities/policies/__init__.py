"""The built-in model of policies with guarantees, profit sharing and lapses."""
