"""An account as a whole: its history, its prospects and its transfer."""
