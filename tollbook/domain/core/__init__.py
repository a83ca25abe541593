"""What every subject shares: money, dates, errors, Event, History and Aggregate."""
