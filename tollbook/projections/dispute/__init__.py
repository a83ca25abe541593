"""Where an account's disputes stand."""
