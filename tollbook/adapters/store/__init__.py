"""The SQL store: an append-only, hash-chained log and the tables derived from it."""
