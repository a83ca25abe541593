"""Long runs against the store. The tests run the same code with smaller figures."""
