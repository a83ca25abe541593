"""The Customer: the person or firm that holds one or more accounts."""
