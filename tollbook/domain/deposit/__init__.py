"""The Deposit: cash held as security, or a written guarantee in its place."""
