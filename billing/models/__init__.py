from billing.models.bookings import Booking, ConnectionCharge, Outage
from billing.models.claims import BilledCharge, BilledClosing, BilledItem, BilledPeriod
from billing.models.contracts import Contract, ContractTerms
from billing.models.events import BalancingDay, Charge, Curtailment, ZoneOfftake
from billing.models.feed import FeedEntry, FeedProgress
from billing.models.flags import InvoiceFlag
from billing.models.invoices import Invoice, InvoiceDocument, InvoiceLine, NumberCounter
from billing.models.parties import Customer, Supplier, TaxException
from billing.models.payments import Payment
from billing.models.runs import Hold, Run, RunNotice
from billing.models.storage import StorageAccount, StorageFacility, StorageMonth

__all__ = [
    "BalancingDay",
    "BilledCharge",
    "BilledClosing",
    "BilledItem",
    "BilledPeriod",
    "Booking",
    "Charge",
    "ConnectionCharge",
    "Contract",
    "ContractTerms",
    "Curtailment",
    "Customer",
    "FeedEntry",
    "FeedProgress",
    "Hold",
    "Invoice",
    "InvoiceDocument",
    "InvoiceFlag",
    "InvoiceLine",
    "NumberCounter",
    "Outage",
    "Payment",
    "Run",
    "RunNotice",
    "StorageAccount",
    "StorageFacility",
    "StorageMonth",
    "Supplier",
    "TaxException",
    "ZoneOfftake",
]
