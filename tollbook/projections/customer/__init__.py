"""Who holds an account, and who is liable for it."""
