"""Copies a scenario's payments into a draft tariff version."""

from collections.abc import Iterable
from datetime import date

from django.db import transaction

from core.clock import Commodity
from core.i18n import in_both_languages, say
from core.periods import Period
from core.refusals import Refusal
from core.text import Text
from settlements.models import Scenario
from settlements.scenarios.comparison import CASCADED_KINDS, Key, payments_of, scope_of
from settlements.scenarios.computing import current_outcome
from settlements.scenarios.inputs import gas_areas
from tariffs.in_force import days_in_force
from tariffs.models import NetworkArea, Operator, OrdainedPayment, TariffVersion
from tariffs.publishing import copy_rows
from tariffs.vocabulary import PaymentKind, Standing

#: An annual amount has fifteen digits, two of them cents.
AMOUNT_LIMIT = 10**13
LEGAL_BASES = {
    (Commodity.GAS, PaymentKind.COST_CASCADING): "§ 14 Abs. 7 GSNE-VO 2013",
    (Commodity.GAS, PaymentKind.AREA_MANAGER_FEE): "§ 19 GSNE-VO 2013",
    (Commodity.GAS, PaymentKind.EQUALISATION): "§ 17 GSNE-VO 2013",
    (Commodity.ELECTRICITY, PaymentKind.EQUALISATION): "§ 13 SNE-V 2018",
}


@transaction.atomic
def adopt(scenario: Scenario, draft: TariffVersion | None = None) -> TariffVersion:
    """Replaces the draft's payments of the kinds and areas that the scenario covers. Without a draft, makes one."""
    payments = payments_of(current_outcome(scenario).flows)
    if not (scope := scope_of(scenario)):
        raise Refusal(Text("The scenario derives no ordained payments, so there is nothing to copy."))
    draft = TariffVersion.objects.select_for_update().get(pk=draft.pk) if draft else _new_draft(scenario)
    if not draft.is_draft or draft.ordinance.commodity != scenario.commodity:
        raise Refusal(Text("Choose a draft version for {kind}.", kind=scenario.commodity))
    if not draft.period & year_of(scenario):
        reason = Text("{version} has no days in {year}. Choose another draft.", version=draft.name, year=scenario.year)
        raise Refusal(reason)
    if too_large := [amount for amount in payments.values() if abs(amount) >= AMOUNT_LIMIT]:
        raise Refusal(Text("A payment of {amount} EUR is too large to store. Check the inputs.", amount=too_large[0]))
    _remove_replaced(draft, scope, payments)
    areas = NetworkArea.objects.in_bulk(field_name="code")
    operators = Operator.objects.in_bulk(field_name="code")
    note = Text("From the scenario “{name}”.", name=scenario.name)
    if scenario.inputs_invented:
        note = Text("From the scenario “{name}”, whose inputs are invented.", name=scenario.name)
    OrdainedPayment.objects.bulk_create(
        OrdainedPayment(
            version=draft,
            kind=kind,
            area=areas[area.code],
            payer=operators[payer.code],
            payee=operators[payee.code],
            annual_amount=amount,
            legal_basis=LEGAL_BASES[scenario.commodity, kind],
            standing=Standing.DOUBTFUL if scenario.inputs_invented else Standing.SECONDARY,
            note=say(note),
        )
        for (kind, area, payer, payee), amount in payments.items()
    )
    return draft


def year_of(scenario: Scenario) -> Period:
    return Period.year_of(date(scenario.year, 1, 1))


def _remove_replaced(draft: TariffVersion, scope: set[tuple[str, str]], payments: Iterable[Key]) -> None:
    stored = OrdainedPayment.objects.filter(version=draft)
    for kind, area in scope:
        stored.filter(kind=kind, area__code=area).delete()
    # A row need not name its area. Left in place, it would be billed on top of the new one.
    for kind, _, payer, payee in payments:
        parties = (payer.code, payee.code)
        stored.filter(kind=kind, area=None, payer__code__in=parties, payee__code__in=parties).delete()
    for kind in CASCADED_KINDS:
        if all((kind, area.code) in scope for area in gas_areas()):
            stored.filter(kind=kind, area=None).delete()


def _new_draft(scenario: Scenario) -> TariffVersion:
    """For the scenario's year. A version in force then is the better start: publishing must not lose its rates."""
    year, days = scenario.year, year_of(scenario)
    in_force = [
        (part & days, version)
        for version, parts in days_in_force().items()
        for part in parts
        if part & days and version.ordinance.commodity == scenario.commodity
    ]
    # After an amendment only its own days, or its rates would reach back to January.
    days, rival = max(in_force, key=lambda entry: entry[0], default=(days, None))
    source = rival or scenario.version
    code, taken = f"{scenario.commodity}-{year}", set(TariffVersion.objects.values_list("code", flat=True))
    name = in_both_languages(
        Text("{kind} {year} ({scenario})", kind=scenario.commodity, year=year, scenario=scenario.name[:150])
    )
    draft = TariffVersion(
        code=next(each for each in (code, *(f"{code}-{n}" for n in range(2, len(taken) + 3))) if each not in taken),
        name_de=name.de,
        name_en=name.en,
        ordinance=source.ordinance,
        first_day=days.start,
        last_day=days.last_day,
        supersedes=rival,
        calorific_method=source.calorific_method,
        standing=Standing.SECONDARY,
    )
    draft.source = say(Text("The rates are a copy of {version}. Check them before publishing.", version=source.name))
    draft.save()
    copy_rows(source, draft)
    if not source.period & draft.period:  # another year's amounts must not be billed unnoticed
        OrdainedPayment.objects.filter(version=draft).update(annual_amount=None)
    return draft
