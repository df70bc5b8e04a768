from datetime import timedelta

from django.core.files.uploadedfile import SimpleUploadedFile
from django.utils import timezone

from billing.api.customers import CUSTOMER
from billing.models import Customer
from core.models import StoredAnswer
from metering.models import MeterFile
from tests import factories as make
from tests.clients import client_for, faults, send

KEY = {"Idempotency-Key": "first"}


def test_a_repeat_replays_the_answer(api):
    first, again = (
        send(api, "customers/", CUSTOMER, **KEY),
        send(api, "customers/", dict(reversed(CUSTOMER.items())), **KEY),
    )
    assert (first.status_code, again.status_code, again.content) == (201, 201, first.content)
    assert ("Idempotent-Replay" in first, "Idempotent-Replay" in again) == (False, True)
    assert Customer.objects.count() == 1


def test_the_same_key_with_another_request_is_refused(api):
    send(api, "customers/", CUSTOMER, **KEY)
    for answer in (send(api, "customers/", CUSTOMER | {"code": "2"}, **KEY), send(api, "contracts/", CUSTOMER, **KEY)):
        assert (answer.status_code, answer.json()["error"]["code"]) == (422, "idempotency-key-reused")
    assert Customer.objects.count() == 1


def test_a_key_is_free_after_a_failure_for_another_organisation_and_after_a_week(api):
    assert send(api, "customers/", {}, **KEY).status_code == 400
    assert send(api, "customers/", CUSTOMER, **KEY).status_code == 201
    assert "Idempotent-Replay" not in send(client_for(make.make_operator()), "customers/", CUSTOMER, **KEY)
    StoredAnswer.objects.update(created_at=timezone.now() - timedelta(days=8))
    assert send(api, "customers/", CUSTOMER | {"code": "2"}, **KEY).status_code == 201
    assert StoredAnswer.objects.count() == 1


def test_a_file_counts_by_its_content(api):
    def deliver(content):
        return api.post("/api/v1/meter-files/", {"file": SimpleUploadedFile("a.csv", content)}, headers=KEY)

    assert [deliver(content).status_code for content in (b"one", b"one", b"two")] == [202, 202, 422]
    assert MeterFile.objects.count() == 1
    assert api.get(deliver(b"one").json()["job_url"]).json()["progress"] == {"state": "running", "percent": 0}


def test_a_malformed_key_is_named(api):
    assert list(faults(send(api, "customers/", CUSTOMER, **{"Idempotency-Key": "x" * 201}))) == ["Idempotency-Key"]
