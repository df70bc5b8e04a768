"""Tells that a contract's drafts would come out the same, without working them out."""

from collections.abc import Mapping, Sequence
from dataclasses import fields

from billing.sources.contracts.invoicing import Shared
from billing.sources.contracts.records import ContractRecord
from core.db.digests import Digests
from metering.models import SeriesMonth
from metering.vocabulary import Register

#: The parts of `Shared` of which a contract sees only its own share.
BY_CONTRACT = ("price_lists", "profiles", "tax_exceptions")


class InputDigests:
    """Covers all that `ContractInvoicer` is given. A field added to `Shared` or the record is covered too."""

    def __init__(self, shared: Shared) -> None:
        self.shared, self.digests = shared, Digests()
        general = [getattr(shared, each.name) for each in fields(shared) if each.name not in ("book", *BY_CONTRACT)]
        self.general = self.digests.of(shared.book.digest, general)
        self.price_lists = {key: self.digests.of(prices) for key, prices in shared.price_lists.items()}
        self.profiles = {key: self.digests.of(profile) for key, profile in shared.profiles.items()}

    def of(self, record: ContractRecord, months: Mapping[Register, Sequence[SeriesMonth]]) -> str:
        if not self.shared.book.digest:
            return ""
        contract, point = record.contract, record.point
        parties = [contract.customer_id, *(terms.supplier_id for _, terms in record.terms.entries if terms.supplier_id)]
        return self.digests.of(
            self.general,
            self.price_lists[point.operator_id],
            self.profiles.get(point.load_profile_id or 0),
            self.shared.tax_exceptions.rows(*parties, contract_id=contract.pk),
            # A stored month changes only by gaining values.
            sorted((row.pk, row.value_count) for rows in months.values() for row in rows),
            record,
        )
