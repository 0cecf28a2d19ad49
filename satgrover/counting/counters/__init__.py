"""The counters of the portfolio, one in each file."""
