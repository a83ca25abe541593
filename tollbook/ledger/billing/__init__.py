"""The bill run. `steps` says what a bill is made of, and `schedule` when one is issued."""
