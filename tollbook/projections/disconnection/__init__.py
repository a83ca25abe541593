"""Whether service may be cut off, and for which debts."""
