"""What each document says, with no word of how it looks."""
