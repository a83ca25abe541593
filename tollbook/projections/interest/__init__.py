"""What a deposit has earned, and what became of it."""
