"""How events get into the log: the checks against the rest of the book, and the append."""
