from typing import Any

from django.db.models import QuerySet
from drf_spectacular.utils import extend_schema, extend_schema_view
from rest_framework import serializers
from rest_framework.viewsets import ReadOnlyModelViewSet

from core.access import scoped
from core.api.fields import Option
from core.models import Job, Right
from core.models.jobs import JobState
from metering.imports import files
from metering.models import MeterFile


class JobProgressSerializer(serializers.Serializer[Any]):
    state = Option(JobState, help_text="Done means that the work has ended. The file's own state says how.")
    percent = serializers.IntegerField()


class JobSerializer(serializers.ModelSerializer[Job]):
    url = serializers.HyperlinkedIdentityField("api:job-detail", lookup_url_kwarg="id")
    progress = JobProgressSerializer()

    class Meta:
        model = Job
        fields = ("id", "url", "kind", "started_at", "progress")


@extend_schema_view(list=extend_schema(summary="List jobs"), retrieve=extend_schema(summary="See how far a job is"))
class JobViewSet(ReadOnlyModelViewSet[Job]):
    """The background work that the key's organisation has started, which is the import of its meter files."""

    right_to_read = Right.WRITE_READINGS
    serializer_class = JobSerializer
    lookup_url_kwarg = "id"
    lookup_value_converter = "int"

    def get_queryset(self) -> QuerySet[Job]:
        own_files = scoped(MeterFile.objects.all(), self.request, "party")
        return Job.objects.filter(kind=files.IMPORTING.code, subject_id__in=own_files.values("pk"))
