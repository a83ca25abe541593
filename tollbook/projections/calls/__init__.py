"""Calls as a reader sees them."""
