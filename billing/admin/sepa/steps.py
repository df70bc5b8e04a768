"""Something that a clerk does to one record or to a selection, after seeing what it will affect."""

import hashlib
from collections.abc import Callable, Sequence
from dataclasses import dataclass
from functools import partial
from typing import Any, ClassVar

from django import forms
from django.contrib import messages
from django.contrib.admin.helpers import ACTION_CHECKBOX_NAME
from django.db.models import Q, QuerySet
from django.http import HttpRequest, HttpResponse, HttpResponseRedirect
from django.urls import URLPattern, path
from django.utils.html import format_html, format_html_join
from django_stubs_ext import StrOrPromise

from billing.receivables.sepa.batches import locked
from core.admin.base import ModelAdmin
from core.admin.display import Panel, link, record_url
from core.db.bulk import id_list
from core.i18n import say
from core.refusals import Refusal
from core.text import Text

ROWS_SHOWN = 200
SELECTION = ("action", "select_across", ACTION_CHECKBOX_NAME)


@dataclass(frozen=True)
class Step:
    name: str
    title: StrOrPromise
    text: StrOrPromise
    permission: str
    #: The rows that it can be done to.
    fits: Q
    #: Takes the request, the rows and the form's values by keyword, and says what it has done.
    perform: Callable[..., Text | HttpResponse]
    form: type[forms.Form] = forms.Form
    #: The form's first values, given the rows.
    initial: Callable[[QuerySet[Any]], dict[str, object]] = lambda _: {}
    danger: bool = False


def shown_of(count: int) -> str:
    return say(Text("The first {shown} of {count}.", shown=ROWS_SHOWN, count=count)) if count > ROWS_SHOWN else ""


class AdminWithSteps(ModelAdmin):
    """Offers each of its `steps` as an action of the list, and as a page of a record."""

    steps: ClassVar[Sequence[Step]] = ()
    #: A step is refused if one of these has changed since its question was shown.
    seen_fields: ClassVar[Sequence[str]] = ("pk", "iban", "bic", "holder")

    def rows_of(self, records: QuerySet[Any]) -> QuerySet[Any]:
        """What the steps are done to."""
        return self.model.objects.filter(pk__in=records.values("pk"))

    def rows_panel(self, rows: QuerySet[Any]) -> Panel:
        raise NotImplementedError

    def step_links(self, request: HttpRequest, record: Any) -> list[str]:
        rows = self.rows_of(self.model.objects.filter(pk=record.pk))
        offered = (step for step in self.steps if request.user.has_perm(step.permission))
        return [link(record_url(record, step.name), step.title) for step in offered if rows.filter(step.fits).exists()]

    def with_step_links(self, request: HttpRequest, record: Any, hint: str) -> str:
        return format_html("{}{}", hint, format_html_join("", " · <u>{}</u>", zip(self.step_links(request, record))))

    def get_urls(self) -> list[URLPattern]:
        def route(step: Step) -> URLPattern:
            def view(request: HttpRequest, object_id: str) -> HttpResponse:
                record = self.record_or_404(request, object_id)
                return self.ask(step, request, self.model.objects.filter(pk=record.pk), record, back=record_url(record))

            name = f"{self.opts.app_label}_{self.opts.model_name}_{step.name}"
            return path(f"<int:object_id>/{step.name}/", self.admin_site.admin_view(view), name=name)

        return [*map(route, self.steps), *super().get_urls()]

    def get_actions(self, request: HttpRequest) -> dict[str, Any]:
        def act(step: Step, _: object, request: HttpRequest, records: QuerySet[Any]) -> HttpResponse:
            return self.ask(step, request, records, back=request.get_full_path())

        offered = (step for step in self.steps if request.user.has_perm(step.permission))
        return {step.name: (partial(act, step), step.name, step.title) for step in offered} | super().get_actions(
            request
        )

    def ask(
        self, step: Step, request: HttpRequest, records: QuerySet[Any], record: Any = None, *, back: str
    ) -> HttpResponse:
        self.require(request, step.permission)
        rows = self.rows_of(records).filter(step.fits)
        ids, digest = self._seen(rows)
        if not ids:
            messages.warning(request, say(Text("Nothing waits for “{step}” here.", step=str(step.title))))
            return HttpResponseRedirect(back)
        data = request.POST.copy() if "seen" in request.POST else None
        form = step.form(data, initial=step.initial(rows))
        asked = list(form.fields)
        form.fields["seen"] = forms.CharField(widget=forms.HiddenInput, initial=digest)
        for name in () if record else SELECTION:
            form.fields[name] = forms.Field(required=False, widget=forms.MultipleHiddenInput)
            form.initial[name] = request.POST.getlist(name)
        if data is not None:  # a refusal shows the rows as they are now, so the next answer is about those
            data["seen"] = digest

        def perform() -> HttpResponse:
            chosen = locked(rows.model.objects.filter(pk__in=id_list(ids))).filter(step.fits)
            if self._seen(chosen)[1] != request.POST["seen"]:
                raise Refusal(Text("This has changed since you opened the page. Check it, and confirm again."))
            outcome = step.perform(request, chosen, **{name: form.cleaned_data[name] for name in asked})
            if isinstance(outcome, HttpResponse):
                return outcome
            messages.success(request, say(outcome))
            return HttpResponseRedirect(back)

        page: dict[str, Any] = {"title": step.title, "text": step.text, "danger": step.danger}
        return self.confirm(request, record, form=form, panels=[self.rows_panel(rows)], perform=perform, **page)

    def _seen(self, rows: QuerySet[Any]) -> tuple[list[int], str]:
        values = list(rows.order_by("pk").values_list(*self.seen_fields))
        return [row[0] for row in values], hashlib.sha256(repr(values).encode()).hexdigest()
