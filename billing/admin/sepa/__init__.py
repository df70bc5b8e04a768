from billing.admin.sepa import collections, mandates, refunds

__all__ = ["collections", "mandates", "refunds"]
