"""Whether a deposit is due back."""
