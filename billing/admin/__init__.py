from billing.admin import contracts, events, parties

__all__ = ["contracts", "events", "parties"]
