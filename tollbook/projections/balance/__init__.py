"""What is owed: by one account, by all, by age and over time."""
