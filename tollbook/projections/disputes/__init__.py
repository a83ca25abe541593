"""Disputes: the rules for each act, and where each stands. The ledger keeps their shields."""
