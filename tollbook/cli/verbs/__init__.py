"""One module for each heading of `tollbook --help`."""
