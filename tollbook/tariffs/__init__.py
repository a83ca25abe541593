"""Tariffs as data: their terms, their prices and the rating of calls."""
