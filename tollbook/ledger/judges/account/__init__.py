"""Conditions for acts on an account."""
