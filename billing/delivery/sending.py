"""Sends the e-mails that are due. One that was sent just before a crash can arrive twice, but none is lost."""

import logging
from datetime import datetime, timedelta
from email.utils import formataddr, parseaddr

from django.conf import settings
from django.core.mail import EmailMessage
from django.db import Error as DatabaseError
from django.db import transaction
from django.db.models import QuerySet
from django.utils import timezone, translation
from django.utils.text import slugify

from billing.documents import invoice_pdf, invoice_xml
from billing.models import CollectiveStatement, Email, InstalmentPlan, Invoice, Reminder
from billing.models.letters import Addressed
from billing.receivables.dunning.printing import letter_pdf
from billing.receivables.letters import statement_pdf, statement_sheets
from core.i18n import say
from core.refusals import Refusal
from core.tables.writing import write_xlsx
from core.text import Text

logger = logging.getLogger(__name__)

#: How long each failed attempt waits for the next.
PAUSES = (timedelta(minutes=5), timedelta(minutes=30), timedelta(hours=2), timedelta(hours=12), timedelta(days=1))


def send_due(*, now: datetime, most: int) -> int:
    """Returns how many were tried. Several workers can do this at once."""
    if not settings.SENDS_EMAIL:
        return 0
    due = Email.objects.filter(state=Email.State.WAITING, due_at__lte=now).order_by("due_at", "pk")
    for tried in range(most):
        with transaction.atomic():
            if not (email := due.select_for_update(skip_locked=True).first()):
                return tried
            _attempt(email, now)
    return most


def send_again(emails: QuerySet[Email]) -> int:
    done = emails.exclude(state=Email.State.WAITING)
    return done.update(state=Email.State.WAITING, attempts=0, due_at=timezone.now())


def _attempt(email: Email, now: datetime) -> None:
    email.attempts, email.address = email.attempts + 1, email.document.recipient.email
    try:
        if not email.address:
            raise Refusal(Text("The recipient has no e-mail address."))
        _message(email).send()
    except DatabaseError:
        raise
    except Exception as error:  # one bad address or document must not hold up the rest
        logger.warning("E-mail %s was not sent: %s", email.pk, type(error).__name__)
        email.error = (say(error.reason) if isinstance(error, Refusal) else f"{type(error).__name__}: {error}")[:300]
        if email.attempts > len(PAUSES):
            email.state = Email.State.FAILED
        else:
            email.due_at = now + PAUSES[email.attempts - 1]
    else:
        email.state, email.sent_at, email.error = Email.State.SENT, now, ""
    email.save()


def _message(email: Email) -> EmailMessage:
    document = email.document
    issuer = " ".join(document.issuer.name.split())
    with translation.override(document.recipient.language):
        title, files = _contents(document)
        what = f"{title} {document}"
        body = Text(
            "Dear Sir or Madam,\n\nplease find attached: {what}.\n\nYours faithfully\n{issuer}",
            what=what,
            issuer=issuer,
        )
        message = EmailMessage(
            subject=f"{what} – {issuer}",
            body=say(body),
            from_email=formataddr((issuer, parseaddr(settings.DEFAULT_FROM_EMAIL)[1])),
            to=[email.address],
            reply_to=list(filter(None, [document.issuer.email])),
        )
    for extension, content in files.items():
        message.attach(f"{slugify(what.replace('/', '-'))}.{extension}", content)
    return message


def _contents(document: Invoice | Addressed) -> tuple[str, dict[str, bytes]]:
    if isinstance(document, Invoice):
        return say(Invoice.Kind(document.kind)), {"pdf": invoice_pdf(document), "xml": invoice_xml(document)}
    if isinstance(document, Reminder | InstalmentPlan):
        return document.printed_data["title"], {"pdf": letter_pdf(document)}
    assert isinstance(document, CollectiveStatement)
    files = {"pdf": statement_pdf(document), "xlsx": write_xlsx(statement_sheets(document))}
    return say(Text("Collective statement")), files
