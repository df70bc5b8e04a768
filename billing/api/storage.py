"""Takes the hourly movements of a storage facility's accounts."""

from collections import defaultdict
from datetime import datetime
from typing import Any

from django.shortcuts import get_object_or_404
from drf_spectacular.utils import extend_schema
from rest_framework import serializers
from rest_framework.request import Request
from rest_framework.response import Response
from rest_framework.views import APIView

from billing.api.fields import Moment
from billing.models import StorageAccount, StorageFacility
from billing.resources.storage_file import FIGURES, find_account, store_accounts, total_counts
from billing.sources.bookings.storage_hours import Movements, check_hour
from core.access import scoped
from core.api.fields import Number, Strict, invalid
from core.api.idempotency import idempotent
from core.models import Right
from core.money import ZERO
from core.refusals import InvalidInput
from core.series import MAX_INTERVAL_KWH
from core.text import Text

MAX_HOURS = 5_000


class StorageHourSerializer(Strict):
    """Confirmed nominations and the change of the account's balance, in kWh."""

    account = serializers.CharField(max_length=60)
    start = Moment(help_text="A full hour. Without an offset it is on Vienna's clock.")
    in_from_transmission = Number(default=ZERO, highest=MAX_INTERVAL_KWH)
    in_from_distribution = Number(default=ZERO, highest=MAX_INTERVAL_KWH)
    out_to_transmission = Number(default=ZERO, highest=MAX_INTERVAL_KWH)
    out_to_distribution = Number(default=ZERO, highest=MAX_INTERVAL_KWH)
    actual_change = Number(lowest=-MAX_INTERVAL_KWH, highest=MAX_INTERVAL_KWH, help_text="Negative if it fell.")


class StorageMovementsSerializer(Strict):
    hours = serializers.ListSerializer[Any](
        child=StorageHourSerializer(), min_length=1, max_length=MAX_HOURS, help_text=f"At most {MAX_HOURS}."
    )


class StoredHoursSerializer(serializers.Serializer[Any]):
    added = serializers.IntegerField()
    replaced = serializers.IntegerField()
    unchanged = serializers.IntegerField()


class StorageMovementsView(APIView):
    right_to_write = Right.WRITE_BOOKINGS

    @extend_schema(
        summary="Deliver hourly storage movements", request=StorageMovementsSerializer, responses=StoredHoursSerializer
    )
    @idempotent
    def post(self, request: Request, code: str) -> Response:
        """For the facility's storage operator and its network operators. Stores all of the hours or none."""
        parties = ("storage_operator", "transmission_operator", "distribution_operator")
        facilities = scoped(StorageFacility.objects.prefetch_related("accounts"), request, *parties)
        facility = get_object_or_404(facilities, code=code)
        serializer = StorageMovementsSerializer(data=request.data)
        serializer.is_valid(raise_exception=True)
        return Response(total_counts(store_accounts(_by_account(facility, serializer.validated_data["hours"]))))


def _by_account(
    facility: StorageFacility, given: list[dict[str, Any]]
) -> dict[StorageAccount, dict[datetime, Movements]]:
    hours: dict[StorageAccount, dict[datetime, Movements]] = defaultdict(dict)
    for index, hour in enumerate(given):
        try:
            account, movements = find_account(facility, hour["account"]), Movements(**{n: hour[n] for n in FIGURES})
            if hour["start"] in hours[account]:
                raise InvalidInput(Text("The account has this hour twice. Send it once."))
            check_hour(account, hour["start"], movements)
        except InvalidInput as refusal:
            raise invalid(refusal.reason, f"hours.{index}") from refusal
        hours[account][hour["start"]] = movements
    return hours
