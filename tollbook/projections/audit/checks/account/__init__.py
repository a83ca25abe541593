"""Checks of an account's bills, fees, standing and transfers."""
