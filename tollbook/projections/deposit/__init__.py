"""The security that stands on an account, and what more may be required."""
