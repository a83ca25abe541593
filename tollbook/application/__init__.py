"""Commands, imports and the daily close, on an eventsourcing Application."""
