"""Of whom a deposit may be required, how much, and what it obliges."""
