"""Plays the bank in the demo: a made-up camt.053 that settles a collection, and returns one of its debits."""

from datetime import date, timedelta
from decimal import Decimal

from django.core.exceptions import PermissionDenied
from django.http import Http404, HttpRequest, HttpResponse
from django.shortcuts import get_object_or_404
from django.urls import reverse
from django.utils import timezone
from django.utils.translation import gettext as _

from billing.admin.sepa.collections import CollectionAdmin
from billing.documents.elements import Element, Namespace, serialised
from billing.models import BankStatement, Collection, Debit
from billing.receivables.bank_days import next_bank_day
from core.admin.display import Panel, link
from core.models import Installation
from core.money import ZERO, to_cents
from core.web.downloads import download

URI = "urn:iso:std:iso:20022:tech:xsd:camt.053.001.08"
RETURN_CODE, FEE = "AM04", Decimal("3.00")
xml = Namespace(URI, {None: URI})


def sample_statement(collection: Collection, today: date) -> bytes:
    """The largest debit comes back. No day is after today, so a collection for a later day is carried out early."""
    debits = list(collection.entries.filter(withdrawn_on=None).order_by("-amount", "pk"))
    total, identifier = sum((each.amount for each in debits), ZERO), f"MUSTER-{collection.message_id}"
    paid_on, returned_on = min(collection.day, today), min(next_bank_day(collection.day + timedelta(days=1)), today)
    opening = _opening_balance(collection.iban, identifier)
    ids = (xml.text("MsgId", collection.message_id), xml.text("PmtInfId", collection.message_id))
    batch = xml("Btch", *ids, xml.text("NbOfTxs", len(debits)))
    statement = xml(
        "Stmt",
        xml.text("Id", identifier),
        xml("Acct", xml("Id", xml.text("IBAN", collection.iban)), xml.text("Ccy", "EUR")),
        _balance("OPBD", opening, paid_on),
        _balance("CLBD", opening + total - debits[0].amount - FEE, returned_on),
        _entry(f"{identifier}-1", total, paid_on, "ESDD", batch, "Muster: Sammellastschrift"),
        _entry(f"{identifier}-2", -debits[0].amount - FEE, returned_on, "UPDD", _returned(debits[0]), "Muster"),
    )
    header = xml("GrpHdr", xml.text("MsgId", identifier), xml.text("CreDtTm", f"{returned_on}T18:00:00"))
    return serialised(xml("Document", xml("BkToCstmrStmt", header, statement)))


def sample_statement_view(request: HttpRequest, collection_id: int) -> HttpResponse:
    if not request.user.has_perm("billing.view_collection"):
        raise PermissionDenied
    collection = get_object_or_404(Collection, pk=collection_id)
    if not _is_offered(collection):
        raise Http404
    return download(f"Musterauszug-{collection.message_id}.xml", sample_statement(collection, timezone.localdate()))


def _is_offered(collection: Collection) -> bool:
    return Installation.is_demo() and collection.entries.filter(withdrawn_on=None).exists()


def _panel(request: HttpRequest, collection: Collection) -> Panel | None:
    if not _is_offered(collection):
        return None
    note = _(
        "Only in the demo: a made-up statement on which the bank pays this collection in, and returns its largest debit"
        " for lack of funds, with a fee. Download it, and import it as a bank statement."
    )
    url = reverse("sample-statement", args=[collection.pk])
    return Panel(_("The bank's answer"), links=[link(url, _("Sample statement"))], note=note)


def _opening_balance(account: str, identifier: str) -> Decimal:
    """It goes on from the last statement, so that none seems to be missing."""
    statements = BankStatement.objects.filter(account=account).exclude(closing_balance=None).order_by("last_day", "pk")
    if same := statements.filter(identifier=identifier).first():
        return same.opening_balance or ZERO
    return statements.values_list("closing_balance", flat=True).last() or ZERO


def _signed(amount: Decimal) -> list[Element | None]:
    direction = "DBIT" if amount < 0 else "CRDT"
    return [xml.text("Amt", to_cents(abs(amount)), Ccy="EUR"), xml.text("CdtDbtInd", direction)]


def _balance(code: str, amount: Decimal, day: date) -> Element:
    kind = xml("Tp", xml("CdOrPrtry", xml.text("Cd", code)))
    return xml("Bal", kind, *_signed(amount), xml("Dt", xml.text("Dt", day)))


def _entry(bank_id: str, amount: Decimal, day: date, family: str, details: Element, text: str) -> Element:
    code = xml("Domn", xml.text("Cd", "PMNT"), xml("Fmly", xml.text("Cd", "IDDT"), xml.text("SubFmlyCd", family)))
    return xml(
        "Ntry",
        *_signed(amount),
        xml("Sts", xml.text("Cd", "BOOK")),
        xml("BookgDt", xml.text("Dt", day)),
        xml.text("AcctSvcrRef", bank_id),
        xml("BkTxCd", code),
        xml("NtryDtls", details),
        xml.text("AddtlNtryInf", text),
    )


def _returned(debit: Debit) -> Element:
    debtor = xml("Dbtr", xml("Pty", xml.text("Nm", debit.holder[:140])))
    return xml(
        "TxDtls",
        xml("Refs", xml.text("EndToEndId", debit.end_to_end_id), xml.text("MndtId", debit.mandate_reference)),
        xml("AmtDtls", xml("InstdAmt", xml.text("Amt", to_cents(debit.amount), Ccy="EUR"))),
        xml("RltdPties", debtor, xml("DbtrAcct", xml("Id", xml.text("IBAN", debit.iban)))),
        xml("RmtInf", xml.text("Ustrd", debit.text)),
        xml("RtrInf", xml("Rsn", xml.text("Cd", RETURN_CODE))),
    )


CollectionAdmin.add_panel(_panel)
