"""Prepaid cards as a reader sees them."""
