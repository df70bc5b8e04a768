"""Cancels issued invoices by a numbered mirror, and bills again."""
