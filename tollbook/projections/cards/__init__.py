"""Prepaid cards: each card's ledger, the rules for its use, and its statement."""
