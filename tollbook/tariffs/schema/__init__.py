"""The tables of a tariff file, by subject."""
