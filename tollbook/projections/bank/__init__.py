"""The bank's items that wait for an account."""
