"""Items from the bank that match no account."""
