"""What a draft tariff version would have done to the invoices of past days."""
