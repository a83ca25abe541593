"""What money does, and what the tariff requires: pure functions of a history and a tariff."""
