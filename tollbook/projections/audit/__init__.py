"""The audit: what was done, set beside what the tariff required."""
