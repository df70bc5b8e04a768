"""The pages on which an organisation reads and downloads its invoices."""
