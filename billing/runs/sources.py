"""Where a run's invoices come from. Contracts are one source and ordained payments another."""

from collections.abc import Iterable
from dataclasses import dataclass, field
from datetime import date

from django.db.models import Q

from billing.drafts import Draft
from billing.models import Contract, Invoice, Run
from core.models import Party
from core.refusals import Refusal
from core.text import Text


@dataclass(frozen=True)
class Held:
    refusal: Refusal
    party: Party
    contract: Contract | None = None


@dataclass
class Prepared:
    """What is due for one subject."""

    drafts: list[Draft] = field(default_factory=list)
    holds: list[Held] = field(default_factory=list)
    notices: list[Text] = field(default_factory=list)


@dataclass(frozen=True)
class Chunk:
    """A range of one source's subjects in a run."""

    run: Run
    source: str
    first_id: int
    last_id: int
    today: date

    @property
    def ids(self) -> tuple[int, int]:
        return self.first_id, self.last_id

    @property
    def subjects(self) -> Q:
        """Selects the chunk's invoices or holds, in any run."""
        return Q(source=self.source, subject_id__range=self.ids)

    @property
    def billed_elsewhere(self) -> Q:
        """Selects the claims that stand: all but those of this run's drafts, which are being worked out again."""
        return ~Q(invoice__run=self.run, invoice__status=Invoice.Status.DRAFT)

    def prepare(self) -> dict[int, Prepared]:
        return SOURCES[self.source].prepare(self)


class Source:
    code: str
    run_kind: Run.Kind
    #: Whether a run also takes up what earlier runs held.
    bills_earlier_months = True

    def subject_ids(self) -> Iterable[int]:
        """In ascending order."""
        raise NotImplementedError

    def prepare(self, chunk: Chunk) -> dict[int, Prepared]:
        """Locks the chunk's subjects and works out what is due for them. Stores nothing."""
        raise NotImplementedError

    def notices(self, run: Run) -> Iterable[Text]:
        """About the run as a whole."""
        return ()


SOURCES: dict[str, Source] = {}


def register_source(source: Source) -> None:
    SOURCES[source.code] = source
