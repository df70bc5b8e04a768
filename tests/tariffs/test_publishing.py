from datetime import date

import pytest
from django.db import IntegrityError, transaction
from django.utils import timezone

from core.periods import Period
from core.refusals import Refusal
from tariffs.desk.tables import row_models
from tariffs.in_force import days_in_force
from tariffs.models import GasBand, Parameter, TariffVersion
from tariffs.publishing import copy_rows, publish_version
from tests.tariffs.versions import published_version_with

YEAR_2030 = {"first_day": date(2030, 1, 1), "last_day": date(2030, 12, 31)}


@pytest.fixture
def original(db):
    return TariffVersion.objects.get(code="gas-2020")


def draft_of(original, code="draft", **fields):
    fields = {"first_day": original.first_day, "last_day": original.last_day} | fields
    draft = TariffVersion.objects.create(code=code, name_de=code, ordinance=original.ordinance, **fields)
    copy_rows(original, draft)
    return draft


def publish(version):
    publish_version(version, user=None, now=timezone.now())


@pytest.mark.parametrize("model", row_models())
def test_a_copy_for_the_same_days_has_the_same_rows(db, model):
    original = published_version_with(model)
    draft = draft_of(original)
    columns = [field.attname for field in model._meta.fields if field.name not in ("id", "version")]
    before, after = (model.objects.filter(version=each).order_by("pk") for each in (original, draft))
    assert list(before.values_list(*columns)) == list(after.values_list(*columns)) != []


def test_a_copy_for_a_later_year_takes_what_held_at_the_end(original):
    source = draft_of(original, "source")
    factor = {"version": source, "name": "excess-factor"}
    Parameter.objects.filter(**factor).update(last_day=date(2020, 6, 30))
    Parameter.objects.create(**factor, value=9, first_day=date(2020, 7, 1))
    copied = Parameter.objects.get(version=draft_of(source, **YEAR_2030), name="excess-factor")
    assert (copied.value, copied.first_day, copied.last_day) == (9, None, None)


def test_an_amendment_takes_only_its_own_days(original):
    amendment = draft_of(original, first_day=date(2020, 7, 1), supersedes=original)
    publish(amendment)
    days = days_in_force()
    assert days[original] == [Period(date(2020, 1, 1), date(2020, 7, 1))]
    assert days[amendment] == [amendment.period]


def test_a_version_that_loses_all_its_days_is_superseded(original):
    publish(draft_of(original, supersedes=original))
    original.refresh_from_db()
    assert original.status == "superseded"
    assert original not in days_in_force()


@pytest.mark.parametrize(
    ("spoil", "reason"),
    [
        (lambda draft: [model.objects.filter(version=draft).delete() for model in row_models()], "no rates yet"),
        (lambda draft: GasBand.objects.filter(version=draft, upper_limit=None).delete(), "none for the last"),
        (lambda draft: GasBand.objects.filter(version=draft, band="2").update(upper_limit=40000), "different upper"),
        (lambda draft: Parameter.objects.filter(version=draft).update(last_day=date(2029, 1, 1)), "dated outside"),
        (lambda draft: TariffVersion.objects.filter(pk=draft.pk).update(first_day=date(2021, 1, 1)), "already covers"),
    ],
)
def test_an_unsound_draft_is_not_published(original, spoil, reason):
    draft = draft_of(original, **YEAR_2030)
    spoil(draft)
    with pytest.raises(Refusal, match=reason):
        publish(draft)
    assert TariffVersion.objects.get(pk=draft.pk).is_draft


def test_the_database_freezes_what_is_published(original):
    draft = draft_of(original, **YEAR_2030)
    publish(draft)
    bands = GasBand.objects.filter(version=draft)
    versions = TariffVersion.objects.filter(pk=draft.pk)
    for change in (bands.delete, lambda: bands.update(energy_rate=1), lambda: versions.update(name_de="x")):
        with pytest.raises(IntegrityError), transaction.atomic():
            change()
