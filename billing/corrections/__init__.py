"""Checks issued invoices, cancels them by a numbered mirror, and bills again."""
