"""Takes a meter file as it is, and says later what became of it."""

from decimal import Decimal
from typing import Any

from django.db import transaction
from django.db.models import QuerySet
from drf_spectacular.utils import extend_schema, extend_schema_field, extend_schema_view
from rest_framework import serializers
from rest_framework.request import Request
from rest_framework.response import Response
from rest_framework.reverse import reverse
from rest_framework.viewsets import ReadOnlyModelViewSet

from core import jobs
from core.access import scoped
from core.api.fields import Number, Option, Strict
from core.api.idempotency import idempotent
from core.api.keys import party_of
from core.api.uploads import Upload, upload_parser
from core.i18n import say
from core.models import Party, Right
from core.text import Name
from metering.formats import LIMITS, Statements
from metering.formats.statements import FileClock, FileUnit, TimeLabel
from metering.imports import files
from metering.imports.reports import worded
from metering.models import MeterFile
from metering.vocabulary import Register


class NewMeterFileSerializer(Strict):
    """All but `file` state what the file itself leaves unclear."""

    file = Upload(help_text=f"CSV, XLSX, XLS, ConsumptionRecord or MSCONS, up to {LIMITS.megabytes} MB.")
    metering_point = serializers.CharField(max_length=60, required=False)
    direction = Option(Register, required=False)
    time_label = Option(TimeLabel, required=False)
    clock = Option(FileClock, required=False)
    unit = Option(FileUnit, required=False)
    kwh_per_m3 = Number(lowest=Decimal("0.1"), highest=Decimal(1000), required=False)
    column = serializers.CharField(max_length=200, required=False)
    decimal_mark = serializers.ChoiceField([",", "."], required=False)


class FileProblemSerializer(serializers.Serializer[Any]):
    row = serializers.IntegerField(allow_null=True)
    column = serializers.CharField(allow_blank=True)
    message = serializers.CharField()


class FileSeriesSerializer(serializers.Serializer[Any]):
    metering_point = serializers.CharField(allow_null=True)
    direction = serializers.CharField(allow_null=True)
    register = serializers.CharField()
    start = serializers.CharField()
    end = serializers.CharField()
    total_kwh = serializers.CharField()
    intervals = serializers.IntegerField()
    estimated = serializers.IntegerField()
    missing = serializers.IntegerField()
    added = serializers.IntegerField()
    replaced = serializers.IntegerField()
    unchanged = serializers.IntegerField()


class MeterFileSerializer(serializers.ModelSerializer[MeterFile]):
    url = serializers.HyperlinkedIdentityField("api:meter-file-detail", lookup_field="uuid")
    job_url = serializers.SerializerMethodField(help_text="Says how far the import is.")
    unclear = serializers.SerializerMethodField(help_text="The field to send along next time, if the state is unclear.")
    problems = serializers.SerializerMethodField()
    warnings = serializers.SerializerMethodField(help_text="For operators only.")
    series = serializers.SerializerMethodField(help_text="The first 200.")

    class Meta:
        model = MeterFile
        fields = (
            *("uuid", "url", "job_url", "name", "sha256", "uploaded_at", "state", "unclear"),
            *("problems", "warnings", "series"),
        )

    def get_job_url(self, file: MeterFile) -> str | None:
        job = files.jobs_of(file).first()
        return reverse("api:job-detail", [job.pk], request=self.context["request"]) if job else None

    def get_unclear(self, file: MeterFile) -> str | None:
        return files.report_of(file).unclear or None

    @extend_schema_field(FileProblemSerializer(many=True))
    def get_problems(self, file: MeterFile) -> list[dict[str, Any]]:
        problems = files.report_of(file).problems
        return [{"row": row, "column": column, "message": say(Name(*message))} for row, column, message in problems]

    def get_warnings(self, file: MeterFile) -> list[str]:
        # They compare with the point's history, which may be another supplier's.
        is_operator = party_of(self.context["request"]).role == Party.Role.OPERATOR
        return worded(files.report_of(file).warnings) if is_operator else []

    @extend_schema_field(FileSeriesSerializer(many=True))
    def get_series(self, file: MeterFile) -> list[dict[str, Any]]:
        return files.report_of(file).series


@extend_schema_view(
    list=extend_schema(summary="List the files delivered"), retrieve=extend_schema(summary="See what became of a file")
)
class MeterFileViewSet(ReadOnlyModelViewSet[MeterFile]):
    right_to_read = right_to_write = Right.WRITE_READINGS
    serializer_class = MeterFileSerializer
    parser_classes = (upload_parser(LIMITS),)
    lookup_field = lookup_value_converter = "uuid"

    def get_queryset(self) -> QuerySet[MeterFile]:
        return scoped(MeterFile.objects.all(), self.request, "party")

    @extend_schema(
        summary="Deliver a file of interval data",
        request=NewMeterFileSerializer,
        responses={202: MeterFileSerializer, 200: MeterFileSerializer},
    )
    @idempotent
    def create(self, request: Request) -> Response:
        """Follow `url` until `state` is no longer `importing`. A file that is imported already is answered with 200."""
        values = NewMeterFileSerializer.read(request.data)
        upload = values.pop("file")
        content = upload.read()
        file = files.new_file(upload.name, content, Statements(**values), party=party_of(request))
        if earlier := files.earlier_import(file):
            return Response(self.get_serializer(earlier).data)
        with transaction.atomic():
            files.keep(file, content)
            jobs.enqueue(files.start_import(file))
        return Response(self.get_serializer(file).data, status=202)
