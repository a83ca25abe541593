"""The tariff's conditions for each act. A command asks them first, and the audit afterwards."""
