"""What a deposit earns, when it is due back, and what becomes of it."""
