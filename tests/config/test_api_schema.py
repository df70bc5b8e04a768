"""Sends requests made from the schema, valid and not, and compares each answer with it."""

import pytest
import requests
import schemathesis
from django.core import signals
from django.core.handlers.wsgi import WSGIHandler
from django.db import close_old_connections, transaction
from hypothesis import HealthCheck, Phase, given, seed, settings, strategies
from schemathesis import GenerationMode
from schemathesis.checks import not_a_server_error
from schemathesis.specs.openapi.checks import content_type_conformance, response_schema_conformance

from tests.clients import client_for, secret_for
from tests.config.test_isolation import API, names, network, requests_for  # noqa: F401 - fixtures

CHECKS = [not_a_server_error, content_type_conformance, response_schema_conformance]
EXAMPLES = 8


@pytest.fixture
def schema(db, client):
    """It calls the application in this process, inside the test's transaction."""
    loaded = schemathesis.openapi.from_dict(client.get("/api/v1/schema/").json())
    loaded.app = WSGIHandler()
    for signal in (signals.request_started, signals.request_finished):
        signal.disconnect(close_old_connections)
    yield loaded
    for signal in (signals.request_started, signals.request_finished):
        signal.connect(close_old_connections)


def test_no_request_crashes_and_every_answer_fits_the_schema(schema, network):  # noqa: F811
    headers = {"Authorization": f"Bearer {secret_for(network.operator)}"}
    operations = [result.ok() for result in schema.get_all_operations()]
    assert len(operations) > 30
    stored_paths = {
        "/api/v1/contracts/{number}": {"number": network.contract.number},
        "/api/v1/customers/{code}": {"code": network.customer.code},
        "/api/v1/metering-points/{code}": {"code": network.point.code},
        "/api/v1/bookings/{id}": {"id": network.booking.pk},
        "/api/v1/storage-facilities/{code}": {"code": network.facility.code},
    }
    statuses = set()
    for operation in operations:
        stored = next((found for path, found in stored_paths.items() if operation.path.startswith(path)), None)

        @seed(2020)
        @settings(
            max_examples=EXAMPLES,
            phases=[Phase.generate],
            database=None,
            deadline=None,
            suppress_health_check=list(HealthCheck),
        )
        @given(case=strategies.one_of([operation.as_strategy(mode) for mode in GenerationMode]))
        def check(stored, case):
            if stored and case.method != "GET":  # so that the body is looked at
                case.path_parameters = stored
            with transaction.atomic():
                statuses.add(case.call_and_validate(headers=headers, checks=CHECKS).status_code)
                transaction.set_rollback(True)

        check(stored)
    assert {200, 201, 400, 404} <= statuses


def test_the_answers_to_good_requests_fit_the_schema(schema, network, names):  # noqa: F811
    for party in (network.operator, network.supplier):
        client = client_for(party)
        for method, address, body in requests_for(names, names):
            if address.startswith(API):
                operation = schema.find_operation_by_path(method.upper(), address.split("?")[0])
                as_json = {"content_type": "application/json"} if body and "file" not in body else {}
                with transaction.atomic():
                    answer = getattr(client, method)(address, body, **as_json)
                    transaction.set_rollback(True)
                operation.Case().validate_response(as_recorded(answer), checks=CHECKS)


def as_recorded(answer):
    request = requests.Request(answer.request["REQUEST_METHOD"], answer.wsgi_request.build_absolute_uri()).prepare()
    headers = {name: [value] for name, value in answer.items()}
    return schemathesis.Response(answer.status_code, headers, answer.getvalue(), request, elapsed=0, verify=False)
