from billing.admin import bookings, contracts, events, holds, invoices, parties, payments, runs, storage

__all__ = ["bookings", "contracts", "events", "holds", "invoices", "parties", "payments", "runs", "storage"]
