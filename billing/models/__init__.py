from billing.models.account_settings import AccountSettings
from billing.models.averages import AverageConsumption
from billing.models.bank import BankPayment, BankStatement, BankTransaction
from billing.models.booking_usage import BookedEnergy, Overrun
from billing.models.bookings import Booking, ConnectionCharge, Outage
from billing.models.claims import BilledCharge, BilledClosing, BilledItem, BilledPartPayment, BilledPeriod, Deduction
from billing.models.collections import Collection, Debit, DebitItem
from billing.models.contracts import Contract, ContractTerms
from billing.models.corrections import Correction, CorrectionCase
from billing.models.documents import InvoiceDocument, InvoiceXml
from billing.models.dunning import Block, InstalmentPlan, PlannedInstalment, ReminderItem, ReminderTally
from billing.models.effects import TariffEffect
from billing.models.events import BalancingDay, Charge, Curtailment, ZoneOfftake
from billing.models.feed import FeedEntry, FeedProgress
from billing.models.flags import InvoiceFlag
from billing.models.invoices import Invoice, InvoiceLine
from billing.models.ledger import Clearing, OddAccount, Posting
from billing.models.letters import CollectiveStatement, Email, Reminder
from billing.models.limits import HoldLimits
from billing.models.mandates import Mandate
from billing.models.numbers import NumberSeries
from billing.models.parties import Customer, Supplier, TaxException
from billing.models.payments import Account, Allocation, Payment
from billing.models.refunds import Refund, RefundFile
from billing.models.runs import Hold, Run, RunNotice
from billing.models.storage import StorageAccount, StorageFacility, StorageMonth
from billing.models.texts import StandingText

__all__ = [
    "Account",
    "AccountSettings",
    "Allocation",
    "AverageConsumption",
    "BalancingDay",
    "BankPayment",
    "BankStatement",
    "BankTransaction",
    "BilledCharge",
    "BilledClosing",
    "BilledItem",
    "BilledPartPayment",
    "BilledPeriod",
    "Block",
    "BookedEnergy",
    "Booking",
    "Charge",
    "Clearing",
    "Collection",
    "CollectiveStatement",
    "ConnectionCharge",
    "Contract",
    "ContractTerms",
    "Correction",
    "CorrectionCase",
    "Curtailment",
    "Customer",
    "Debit",
    "DebitItem",
    "Deduction",
    "Email",
    "FeedEntry",
    "FeedProgress",
    "Hold",
    "HoldLimits",
    "InstalmentPlan",
    "Invoice",
    "InvoiceDocument",
    "InvoiceFlag",
    "InvoiceLine",
    "InvoiceXml",
    "Mandate",
    "NumberSeries",
    "OddAccount",
    "Outage",
    "Overrun",
    "Payment",
    "PlannedInstalment",
    "Posting",
    "Refund",
    "RefundFile",
    "Reminder",
    "ReminderItem",
    "ReminderTally",
    "Run",
    "RunNotice",
    "StandingText",
    "StorageAccount",
    "StorageFacility",
    "StorageMonth",
    "Supplier",
    "TariffEffect",
    "TaxException",
    "ZoneOfftake",
]
