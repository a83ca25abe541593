"""Whose each recorded call is, and what it costs on the facts now known."""
