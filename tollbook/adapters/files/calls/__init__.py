"""Call records: the plain call file, and the files that switches write."""
