from collections.abc import Callable
from typing import Any, ClassVar

from django.contrib import admin
from django.db.models import Count, Q
from django.http import HttpRequest, HttpResponse, HttpResponseRedirect
from django.utils import timezone
from django.utils.text import capfirst
from django.utils.translation import gettext_lazy as _
from unfold.decorators import action
from unfold.enums import ActionVariant

from core.admin.base import COLLAPSED
from core.admin.coded import CodedAdmin
from core.admin.display import EMPTY, Panel, admin_url, badge, link, record_url
from core.admin.frozen import FreezingAdmin
from core.admin_imports import ImportExportAdmin
from core.clock import Commodity
from core.i18n import say
from core.text import Text
from tariffs.admin.marks import standing_badge
from tariffs.admin.rows import VERSION_FILTER, why_version_is_frozen
from tariffs.models import Ordinance, TariffVersion
from tariffs.publishing import copy_rows, publish_version, row_models
from tariffs.resources import OrdinanceResource, TariffVersionResource
from tariffs.vocabulary import Standing

Status = TariffVersion.Status
STATUS_COLOURS = {Status.DRAFT: "warning", Status.PUBLISHED: "success"}
COPY_FIELDS = ("code", "name_de", "name_en", "first_day", "last_day", "supersedes")


@admin.register(Ordinance)
class OrdinanceAdmin(ImportExportAdmin, CodedAdmin):
    resource_classes = (OrdinanceResource,)
    list_display = ("local_name", "code", "commodity")
    list_filter = ("commodity",)

    def get_readonly_fields(self, request: HttpRequest, obj: Ordinance | None = None) -> tuple[str, ...]:
        # The commodity decides what its published versions price.
        return ("commodity",) if obj and obj.versions.exclude(status=Status.DRAFT).exists() else ()


@admin.register(TariffVersion)
class TariffVersionAdmin(ImportExportAdmin, CodedAdmin, FreezingAdmin):
    resource_classes = (TariffVersionResource,)
    list_display = ("local_name", "state", "first_day", "last_day", "ordinance", "source_standing", "supersedes")
    list_filter = ("status", "ordinance", "standing")
    list_select_related = ("ordinance", "supersedes")
    choice_filters: ClassVar = {"supersedes": ~Q(status=Status.DRAFT)}
    readonly_fields = ("state", "published_at", "published_by")
    actions_detail = ("copy", "publish")
    #: The billing adds to these, since this package cannot import it.
    billing_panels: ClassVar[list[Callable[[HttpRequest, TariffVersion], Panel | None]]] = []

    def get_fieldsets(self, request: HttpRequest, obj: TariffVersion | None = None) -> list[Any]:
        main = ("ordinance", "code", ("name_de", "name_en"), ("first_day", "last_day"), "supersedes")
        more = ("published_at", "published_by") if obj else ()
        for_gas = () if obj and obj.ordinance.commodity != Commodity.GAS else ("calorific_method",)
        return [
            (None, {"fields": ("state", *main) if obj else main}),
            (_("Source"), {"fields": ("source", "standing")}),
            (_("More"), {"classes": COLLAPSED, "fields": (*for_gas, *more)}),
        ]

    def why_frozen(self, record: TariffVersion) -> Text | None:
        return why_version_is_frozen(record)

    @admin.display(description=_("status"), ordering="status")
    def state(self, version: TariffVersion) -> str:
        status = Status(version.status)
        return badge(status, STATUS_COLOURS.get(status, ""))

    @admin.display(description=_("standing of the source"), ordering="standing")
    def source_standing(self, version: TariffVersion) -> str:
        return standing_badge(version.standing)

    def get_hint(self, request: HttpRequest, record: TariffVersion) -> str:
        if record.is_draft and record.standing != Standing.STATUTE:
            return say(Text("These figures are not from the legal text. Check them against it before publishing."))
        return super().get_hint(request, record)

    def get_panels(self, request: HttpRequest, record: TariffVersion) -> list[Panel]:
        tables = [model for model in row_models() if self.may(request, "view", model) and self._has(record, model)]
        rows = [self._table_summary(request, model, record) for model in tables]
        billed = [panel for make in self.billing_panels if (panel := make(request, record))]
        return [Panel(_("Tables"), (_("table"), _("rows"), _("missing"), _("doubtful")), rows), *billed]

    def _has(self, version: TariffVersion, model: Any) -> bool:
        """Rows left from before a draft's ordinance was changed must not be hidden."""
        is_its_own = version.ordinance.commodity in self.admin_site.get_model_admin(model).commodities()
        return is_its_own or model.objects.filter(version=version).exists()

    def _table_summary(self, request: HttpRequest, model: Any, version: TariffVersion) -> list[object]:
        conditions = self.admin_site.get_model_admin(model).get_conditions(request)
        counts = model.objects.filter(version=version).aggregate(
            rows=Count("pk"), **{name: Count("pk", filter=condition) for name, condition in conditions.items()}
        )
        chosen = {VERSION_FILTER: version.pk}
        return [
            link(admin_url(model, **chosen), capfirst(model._meta.verbose_name_plural)),
            counts["rows"],
            *(
                link(admin_url(model, figures=name, **chosen), counts[name]) if counts[name] else EMPTY
                for name in conditions
            ),
        ]

    @action(description=_("Copy to a new draft"), permissions=["tariffs.add_tariffversion"], icon="content_copy")
    def copy(self, request: HttpRequest, object_id: str) -> HttpResponse:
        original = self.record_or_404(request, object_id)
        draft = TariffVersion(
            ordinance=original.ordinance,
            name_de=original.name_de,
            name_en=original.name_en,
            first_day=original.first_day,
            last_day=original.last_day,
            supersedes=original.supersedes if original.is_draft else original,
            calorific_method=original.calorific_method,
            source=original.source,
            standing=original.standing,
        )
        form_class = self.get_form(request, fields=COPY_FIELDS)
        form = form_class(request.POST if request.method == "POST" else None, instance=draft)

        def perform() -> HttpResponse:
            copy_rows(original, form.save())
            self.log_addition(request, draft, say(Text("Copied from {version}.", version=original.name)))
            self.message_user(request, _("The draft holds a copy of the tables. Change them, then publish it."))
            return HttpResponseRedirect(record_url(draft))

        text = _(
            "For a correction, keep the days and “supersedes”. For a new year, enter its days and empty “supersedes”."
        )
        return self.confirm(request, original, title=_("Copy to a new draft"), text=text, form=form, perform=perform)

    def get_actions_detail(self, request: HttpRequest, object_id: str) -> list[Any]:
        offered = super().get_actions_detail(request, object_id)
        version = self.get_object(request, object_id)
        return [each for each in offered if each.path != "publish" or (version and version.is_draft)]

    @action(
        description=_("Publish"),
        permissions=["tariffs.publish_tariffversion"],
        icon="verified",
        variant=ActionVariant.PRIMARY,
    )
    def publish(self, request: HttpRequest, object_id: str) -> HttpResponse:
        version = self.record_or_404(request, object_id)

        def perform() -> str:
            publish_version(version, user=request.user, now=timezone.now())  # type: ignore[arg-type]
            self.log_change(request, version, say(Status.PUBLISHED))
            return say(Text("{version} is published.", version=version.name))

        text = Text(
            "{version} will price the days {period} and can never change again."
            " Whatever needs a missing figure will be held.",
            version=version.name,
            period=version.period,
        )
        panels = self.get_panels(request, version)
        return self.confirm(request, version, title=_("Publish"), text=say(text), panels=panels, perform=perform)
