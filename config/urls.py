from django.contrib import admin
from django.urls import include, path, re_path
from django.views.generic import RedirectView
from drf_spectacular.views import SpectacularJSONAPIView, SpectacularSwaggerSplitView
from rest_framework.routers import SimpleRouter

from billing.api.bookings import BookingViewSet
from billing.api.contracts import ContractViewSet
from billing.api.customers import CustomerViewSet
from billing.api.invoices import InvoiceViewSet
from billing.api.open_items import OpenItemViewSet
from billing.api.payments import PaymentViewSet
from billing.api.quotes import QuoteView
from billing.api.statements import CollectiveStatementViewSet
from billing.api.storage import StorageMovementsView
from config.demo.sample_statement import sample_statement_view
from config.health import health
from core.api.views import UnknownPath
from metering.api.files import MeterFileViewSet
from metering.api.jobs import JobViewSet
from metering.api.points import PointViewSet
from metering.api.readings import ReadingViewSet
from metering.api.series import SeriesView
from settlements.api import SettlementView
from settlements.portal import statement_page
from tariffs.api import RatesView, TariffViewSet

router = SimpleRouter(use_regex_path=False)
router.register("bookings", BookingViewSet, basename="booking")
router.register("collective-statements", CollectiveStatementViewSet, basename="collective-statement")
router.register("contracts", ContractViewSet, basename="contract")
router.register("customers", CustomerViewSet, basename="customer")
router.register("invoices", InvoiceViewSet, basename="invoice")
router.register("jobs", JobViewSet, basename="job")
router.register("meter-files", MeterFileViewSet, basename="meter-file")
router.register("metering-points", PointViewSet, basename="metering-point")
router.register("open-items", OpenItemViewSet, basename="open-item")
router.register("payments", PaymentViewSet, basename="payment")
router.register("readings", ReadingViewSet, basename="reading")
router.register("tariffs", TariffViewSet, basename="tariff")

api_v1 = [
    *router.urls,
    path("quotes/", QuoteView.as_view(), name="quotes"),
    path("rates/", RatesView.as_view(), name="rates"),
    path("series/", SeriesView.as_view(), name="series"),
    path("settlements/", SettlementView.as_view(), name="settlements"),
    path("storage-facilities/<slug:code>/movements/", StorageMovementsView.as_view(), name="storage-movements"),
    path("schema/", SpectacularJSONAPIView.as_view(), name="schema"),
    path("docs/", SpectacularSwaggerSplitView.as_view(url_name="api:schema"), name="docs"),
    path("", RedirectView.as_view(pattern_name="api:docs"), name="start"),
    re_path("", UnknownPath.as_view(), name="unknown"),
]

urlpatterns = [
    path("", RedirectView.as_view(pattern_name="portal:invoices")),
    path("favicon.ico", RedirectView.as_view(url="/static/core/icon.svg", permanent=True)),
    path("health/", health, name="health"),
    path("admin/demo/<int:collection_id>/", admin.site.admin_view(sample_statement_view), name="sample-statement"),
    path("admin/", admin.site.urls),
    path("portal/statement/", statement_page, name="statement"),
    path("portal/", include("billing.portal.urls")),
    path("public/", include("billing.public.urls")),
    path("api/v1/", include((api_v1, "api"))),
    path("i18n/", include("django.conf.urls.i18n")),
]
