"""Money, dates, events and aggregates. No I/O and no clock."""
