"""Reads the stored tax exceptions into the form that rating takes."""

from collections import defaultdict
from collections.abc import Iterable

from django.db.models import Q

from billing.models import TaxException
from billing.rating.taxes import TaxStatus
from core.db.bulk import id_list
from core.periods import Period


class TaxExceptions:
    def __init__(self, *, party_ids: Iterable[int], contract_ids: Iterable[int] = ()) -> None:
        self.by_holder: dict[tuple[int | None, int | None], list[TaxException]] = defaultdict(list)
        rows = TaxException.objects.filter(Q(party__in=id_list(party_ids)) | Q(contract__in=id_list(contract_ids)))
        for row in rows.select_related("levy", "vat_treatment").order_by("-first_day", "-pk"):
            self.by_holder[row.party_id, row.contract_id].append(row)

    def rows(self, *party_ids: int, contract_id: int | None = None) -> list[TaxException]:
        holders = [(None, contract_id), *((party_id, None) for party_id in party_ids)]
        return [row for holder in holders for row in self.by_holder.get(holder, ())]

    def status(self, *party_ids: int, contract_id: int | None = None, municipality: str | None = None) -> TaxStatus:
        """For VAT, a contract's exception goes before a party's, an earlier party's before a later one's."""
        rows = self.rows(*party_ids, contract_id=contract_id)
        exemptions: dict[str, list[Period]] = defaultdict(list)
        for row in rows:
            if row.levy:
                exemptions[row.levy.code].append(row.period)
        treatments = [(row.period, row.vat_treatment.code) for row in rows if row.vat_treatment]
        return TaxStatus(municipality=municipality, exemptions=exemptions, vat_treatments=treatments)
