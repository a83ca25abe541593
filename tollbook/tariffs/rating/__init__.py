"""One engine that prices calls under any tariff."""
