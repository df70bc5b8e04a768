"""Sums up a draft's effect."""

from collections.abc import Callable, Iterator, Sequence
from decimal import Decimal
from typing import Any

from django.db.models import Count, F, Min, QuerySet, Sum
from django.utils.text import capfirst
from django.utils.translation import gettext as _

from billing.models import Contract, TariffEffect
from core.admin.display import Panel, record_link
from core.i18n import say, say_euros
from core.models import Job
from core.money import ZERO, to_cents
from core.tables.writing import Sheet
from core.text import Name, Text
from tariffs.desk.comparison import say_change
from tariffs.vocabulary import Component

CONTRACTS_SHOWN = 10
REASONS_SHOWN = 20
OPERATOR = "contract__metering_point__operator__name"
AREA = ("contract__metering_point__area__name_de", "contract__metering_point__area__name_en")
HALF_A_CENT = Decimal("0.005")


class EffectReport:
    def __init__(self, job: Job, *, names_customers: bool) -> None:
        self.rows, self.names_customers = TariffEffect.objects.filter(job=job), names_customers

    def panels(self) -> Iterator[Panel]:
        yield from self._refusals()
        yield self._revenue(_("Revenue by operator"), _("operator"), str, OPERATOR)
        yield self._revenue(_("Revenue by network area"), _("network area"), Name, *AREA)
        yield self._revenue(_("Revenue by component"), _("component"), Component, "component")
        contracts = self._sums("contract").annotate(difference=F("new") - F("old"))
        yield self._contracts(
            _("Would pay most in addition"), contracts.filter(difference__gt=HALF_A_CENT).order_by("-difference")
        )
        yield self._contracts(
            _("Would save most"), contracts.filter(difference__lt=-HALF_A_CENT).order_by("difference")
        )

    def sheet(self) -> Sheet:
        headers = (_("contract"), _("operator"), _("network area"), _("component"), *self._headers()[:2], _("reason"))
        found = self.rows.order_by("contract__number", "component").values_list(
            "contract__number", OPERATOR, *AREA, "component", "before", "after", "text_de", "text_en"
        )
        return [
            [capfirst(header) for header in headers],
            *(
                (
                    number,
                    operator,
                    say(Name(de, en)),
                    *((say(Component(kind)), old, new) if kind else ("", "", "")),
                    say(Name(*why)),
                )
                for number, operator, de, en, kind, old, new, *why in found
            ),
        ]

    def _sums(self, *keys: str) -> QuerySet[Any, Any]:
        return (
            self.rows.exclude(component="")
            .values_list(*keys)
            .annotate(old=Sum("before"), new=Sum("after"))
            .order_by(*keys)
        )

    def _headers(self) -> tuple[str, ...]:
        return _("as published"), _("under the draft"), _("difference"), _("change")

    def _revenue(self, title: str, header: str, name: Callable[..., object], *keys: str) -> Panel:
        found = [(say(name(*key)), old, new) for *key, old, new in self._sums(*keys)]
        total: Any = (say(Text("Sum")), *(sum((row[column] for row in found), ZERO) for column in (1, 2)))
        rows = [(label, *_amounts(old, new)) for label, old, new in (*found, total)]
        return Panel(title, (header, *self._headers()), rows, figures_from=1, has_total=True)

    def _contracts(self, title: str, ranked: QuerySet[Any, Any]) -> Panel:
        found = list(ranked[:CONTRACTS_SHOWN])
        contracts = Contract.objects.select_related("customer").in_bulk([row[0] for row in found])
        rows = [(self._name(contracts[key]), *_amounts(old, new)) for key, old, new, _difference in found]
        return Panel(title, (_("contract"), *self._headers()), rows, figures_from=1)

    def _name(self, contract: Contract) -> str:
        return (
            record_link(contract, [contract.number, contract.customer.name])
            if self.names_customers
            else contract.number
        )

    def _refusals(self) -> Iterator[Panel]:
        refused = self.rows.filter(component="")
        reasons = refused.values_list("text_de", "text_en").annotate(count=Count("pk"), first=Min("contract__number"))
        rows = [
            (say(Name(de, en)), first, count) for de, en, count, first in reasons.order_by("-count")[:REASONS_SHOWN]
        ]
        if rows:
            note = Text(
                "Contracts that could not be priced, and are left out of all sums: {count}.", count=refused.count()
            )
            headers = (_("reason"), _("for example"), _("contracts"))
            yield Panel(_("Left out"), headers, rows, note=say(note), figures_from=2)


def _amounts(*amounts: Decimal) -> Sequence[str]:
    old, new = map(to_cents, amounts)
    return say_euros(old), say_euros(new), "+" * (new > old) + say_euros(new - old), say_change(old, new)
