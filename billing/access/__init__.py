"""What a partner or a portal user may see and name. It fails closed."""

from billing.access.parties import contracts_of, customers_of, debtors_of, in_own_range, is_shared

__all__ = ["contracts_of", "customers_of", "debtors_of", "in_own_range", "is_shared"]
