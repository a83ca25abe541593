"""Checks of deposits and guarantees."""
