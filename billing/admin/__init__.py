from billing.admin import bookings, contracts, events, flags, holds, invoices, parties, payments, runs, storage

__all__ = ["bookings", "contracts", "events", "flags", "holds", "invoices", "parties", "payments", "runs", "storage"]
