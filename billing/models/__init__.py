from billing.models.claims import BilledCharge, BilledClosing, BilledPeriod
from billing.models.contracts import Contract, ContractTerms
from billing.models.events import BalancingDay, Charge, Curtailment, ZoneOfftake
from billing.models.invoices import Invoice, InvoiceDocument, InvoiceLine, NumberCounter
from billing.models.parties import Customer, Supplier, TaxException
from billing.models.payments import Payment
from billing.models.runs import Hold, Run, RunNotice

__all__ = [
    "BalancingDay",
    "BilledCharge",
    "BilledClosing",
    "BilledPeriod",
    "Charge",
    "Contract",
    "ContractTerms",
    "Curtailment",
    "Customer",
    "Hold",
    "Invoice",
    "InvoiceDocument",
    "InvoiceLine",
    "NumberCounter",
    "Payment",
    "Run",
    "RunNotice",
    "Supplier",
    "TaxException",
    "ZoneOfftake",
]
