"""Reports that leave the book: spreadsheets and the audit's page."""
