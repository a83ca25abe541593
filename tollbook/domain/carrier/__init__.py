"""Facts that concern every account under one tariff."""
