from billing.admin import contracts, events, holds, invoices, parties, runs

__all__ = ["contracts", "events", "holds", "invoices", "parties", "runs"]
