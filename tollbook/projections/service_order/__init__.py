"""An account's service and its orders."""
