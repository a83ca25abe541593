"""The Account: its opening, its standing, its bills and its money."""
