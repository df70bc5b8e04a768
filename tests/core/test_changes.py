from datetime import date

import pytest
from django.db.models import F

from core import changes
from core.changes import as_one_change
from metering.models import Meter
from tests import factories as make


@pytest.fixture
def meter(db):
    return make.make_household()[1]


@pytest.fixture
def heard(meter, monkeypatch):
    """Each change to a meter, as its multiplier before and after."""
    found = []
    listeners = [lambda before, after: found.append((before and before.multiplier, after and after.multiplier))]
    monkeypatch.setitem(changes._listeners, Meter, listeners)
    return found


def second_meter(meter, **fields):
    return Meter(metering_point=meter.metering_point, serial="zwei", first_day=date(2020, 1, 1), **fields)


def test_a_save_is_compared_with_what_is_stored_and_not_with_what_was_loaded(meter, heard):
    Meter.objects.update(multiplier=2)
    meter.save()
    assert heard == [(1, 2), (2, 1)]


def test_a_field_that_is_not_saved_has_not_changed(meter, heard):
    meter.multiplier = 5
    meter.save(update_fields=["serial"])
    assert heard == [(1, 1)]


def test_an_expression_is_heard_as_its_result(meter, heard):
    meter.metering_point.meters.update(multiplier=F("multiplier") * 3)
    assert heard == [(1, 3)]


def test_an_update_is_heard_even_if_the_row_no_longer_fits_its_filter(meter, heard):
    Meter.objects.filter(multiplier=1).update(multiplier=2)
    assert heard == [(1, 2)]


def test_a_bulk_update_is_heard(meter, heard):
    meter.multiplier = 4
    Meter.objects.bulk_update([meter], ["multiplier"])
    assert heard == [(1, 4)]


def test_a_bulk_creation_is_heard_with_its_text_read_as_a_figure(meter, heard):
    Meter.objects.bulk_create([second_meter(meter, multiplier="7")])
    assert heard == [(None, 7)]


def test_a_deletion_is_heard(meter, heard):
    second_meter(meter).save()
    Meter.objects.filter(serial="zwei").delete()
    assert heard == [(None, 1), (1, None)]


def test_steps_within_one_change_are_heard_as_their_sum(meter, heard):
    with as_one_change():
        Meter.objects.update(multiplier=2)
        Meter.objects.update(multiplier=3)
    assert heard == [(1, 3)]


def test_a_row_that_comes_and_goes_within_one_change_is_not_heard(meter, heard):
    with as_one_change():
        (extra := second_meter(meter)).save()
        extra.delete()
    assert heard == []
