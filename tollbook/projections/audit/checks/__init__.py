"""The checks, by subject. `checking` lists them."""
