"""Questions that reach past one account's history."""
