"""What an account's service is and costs on a day: terms, periods, prices and benefits."""
