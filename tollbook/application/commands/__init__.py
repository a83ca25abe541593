"""Commands: load the aggregate, ask the judge, and append."""
