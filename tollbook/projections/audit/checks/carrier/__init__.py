"""Checks of what a carrier owes to all its customers, a county or a commission."""
