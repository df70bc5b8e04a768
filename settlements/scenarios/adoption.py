"""Copies a scenario's payments into a draft tariff version."""

from datetime import date

from django.db import transaction

from core.clock import Commodity
from core.i18n import in_both_languages, say
from core.refusals import Refusal
from core.text import Text
from settlements.models import Scenario
from settlements.scenarios.comparison import payments_of, scope_of
from settlements.scenarios.computing import current_outcome
from tariffs.models import GasBand, NetworkArea, Operator, OrdainedPayment, TariffVersion
from tariffs.publishing import copy_rows, days_in_force
from tariffs.vocabulary import PaymentKind, Standing

LEGAL_BASES = {
    (Commodity.GAS, PaymentKind.COST_CASCADING): "§ 14 Abs. 7 GSNE-VO 2013",
    (Commodity.GAS, PaymentKind.AREA_MANAGER_FEE): "§ 19 GSNE-VO 2013",
    (Commodity.GAS, PaymentKind.EQUALISATION): "§ 17 GSNE-VO 2013",
    (Commodity.ELECTRICITY, PaymentKind.EQUALISATION): "§ 13 SNE-V 2018",
}


@transaction.atomic
def adopt(scenario: Scenario, draft: TariffVersion | None = None) -> TariffVersion:
    """Replaces the draft's payments of the kinds and areas that the scenario covers. Without a draft, makes one."""
    flows = current_outcome(scenario).flows
    if not (scope := scope_of(flows, scenario)):
        raise Refusal(Text("The scenario derives no ordained payments, so there is nothing to copy."))
    draft = TariffVersion.objects.select_for_update().get(pk=draft.pk) if draft else _new_draft(scenario)
    if not draft.is_draft or draft.ordinance.commodity != scenario.commodity:
        raise Refusal(Text("Choose a draft version for {kind}.", kind=scenario.commodity))
    stored = OrdainedPayment.objects.filter(version=draft)
    for kind, area in scope:
        stored.filter(kind=kind, area__code=area).delete()
    gas_areas = set(GasBand.objects.values_list("area__code", flat=True))
    for kind in (PaymentKind.COST_CASCADING, PaymentKind.AREA_MANAGER_FEE):
        if all((kind, area) in scope for area in gas_areas):
            stored.filter(kind=kind, area=None, annual_amount=None).delete()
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
        for (kind, area, payer, payee), amount in payments_of(flows).items()
    )
    return draft


def _new_draft(scenario: Scenario) -> TariffVersion:
    """For the scenario's year."""
    original, year = scenario.version, scenario.year
    code, taken = f"{scenario.commodity}-{year}", set(TariffVersion.objects.values_list("code", flat=True))
    name = in_both_languages(
        Text("{kind} {year} ({scenario})", kind=scenario.commodity, year=year, scenario=scenario.name[:150])
    )
    draft = TariffVersion(
        code=next(each for each in (code, *(f"{code}-{n}" for n in range(2, len(taken) + 3))) if each not in taken),
        name_de=name.de,
        name_en=name.en,
        ordinance=original.ordinance,
        first_day=date(year, 1, 1),
        last_day=date(year, 12, 31),
        calorific_method=original.calorific_method,
        standing=Standing.SECONDARY,
    )
    rivals = (each for each, days in days_in_force().items() if any(part & draft.period for part in days))
    draft.supersedes = next((each for each in rivals if each.ordinance.commodity == scenario.commodity), None)
    # A version in force that year is the better start: publishing the draft must not lose its rates.
    source = draft.supersedes or original
    draft.source = say(Text("The rates are a copy of {version}. Check them before publishing.", version=source.name))
    draft.save()
    copy_rows(source, draft)
    if not source.period & draft.period:  # another year's amounts must not be billed unnoticed
        OrdainedPayment.objects.filter(version=draft).update(annual_amount=None)
    return draft
