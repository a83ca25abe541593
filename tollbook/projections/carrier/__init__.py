"""What concerns a whole tariff: promotions, changes of rates and the state fund."""
