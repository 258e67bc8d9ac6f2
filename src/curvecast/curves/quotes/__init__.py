"""Quoted instruments, their payment schedules, and how they are taken from a market's table."""
