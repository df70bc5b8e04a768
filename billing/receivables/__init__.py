"""Money in: payments, open items and reminders."""
