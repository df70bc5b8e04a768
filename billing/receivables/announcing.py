"""Which mandate covers what, and the debit that an invoice announces under it."""

from collections.abc import Iterable, Sequence
from datetime import date, timedelta

from billing.models import AccountSettings, Invoice, Mandate
from billing.models.ledger import AccountKey
from billing.models.printed import AnnouncedDebit
from billing.receivables.bank_days import next_bank_day
from core.db.bulk import fetch, id_list


class Mandates:
    """The mandates that some accounts can be collected under on a day."""

    def __init__(self, accounts: Iterable[AccountKey], today: date) -> None:
        accounts = set(accounts)
        self.today, self.settings = today, AccountSettings.by_operator({key[0] for key in accounts})
        collecting = [key for key, settings in self.settings.items() if settings.creditor_id]
        usable = Mandate.objects.usable(today).filter(operator__in=collecting)
        rows = fetch(usable.filter(payer__in=id_list(key[1] for key in accounts)))
        self._named = {(row.operator_id, row.payer_id, row.reference): row for row in rows}
        self._found = {(row.operator_id, row.payer_id, row.contract_id): row for row in rows}

    def covering(self, account: AccountKey, contract_id: int | None) -> Mandate | None:
        """A contract's own comes before the payer's general one."""
        return self._found.get((*account, contract_id)) or self._found.get((*account, None))

    def named(self, account: AccountKey, reference: str) -> Mandate | None:
        return self._named.get((*account, reference))

    def announce(self, account: AccountKey, contract_id: int | None, due_date: date) -> AnnouncedDebit | None:
        if not (mandate := self.covering(account, contract_id)):
            return None
        settings = self.settings[mandate.operator_id]
        day = next_bank_day(max(due_date, self.today + timedelta(days=settings.notice_days)))
        return AnnouncedDebit(day, mandate.reference, settings.creditor_id, mandate.iban)


def announce_debits(invoices: Sequence[Invoice], today: date) -> dict[int, AnnouncedDebit | None]:
    """By the id of the invoice."""
    mandates = Mandates(((each.issuer_id, each.recipient_id) for each in invoices), today)
    return {
        each.pk: mandates.announce((each.issuer_id, each.recipient_id), each.contract_id, each.due_date or today)
        for each in invoices
    }
