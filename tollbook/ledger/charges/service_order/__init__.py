"""What orders, visits, restorals and early terminations cost."""
