"""Verifying, exporting, restoring and rebuilding the log."""
