"""Money in: payments, open items, reminders and the journal."""
