"""An account's bills, and what the carrier billed or collected for others."""
