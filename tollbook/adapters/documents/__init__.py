"""Documents as HTML and PDF, and the journal as CSV and for beancount."""
