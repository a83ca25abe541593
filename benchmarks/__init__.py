"""Tollbook measured beside its peers. See docs/performance.md."""
