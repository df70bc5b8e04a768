from billing.admin import contracts, events, holds, invoices, parties, payments, runs

__all__ = ["contracts", "events", "holds", "invoices", "parties", "payments", "runs"]
