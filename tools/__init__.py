"""Programs for those who work on Tollbook. They are no part of the package."""
