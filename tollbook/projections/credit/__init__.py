"""Security for payment: of whom it may be required, how much, and what it obliges."""
