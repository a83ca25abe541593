"""Calls and rate centers, which belong to no one account."""
