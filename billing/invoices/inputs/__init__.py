"""Everything that an issued invoice rests on and that can change. Importing it begins the watch."""

from billing.invoices.inputs import bookings, contracts, meter_data, rates

__all__ = ["bookings", "contracts", "meter_data", "rates"]
