"""Prepaid cards. Each has a history of its own, and none touches an account's balance."""
