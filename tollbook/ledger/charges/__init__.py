"""One-time charges and credits that follow from the facts alone."""
