from django.contrib.auth.views import LoginView, LogoutView
from django.urls import path

from billing.portal import revenue, statements, views
from core.logins import passwords, two_factor_pages

app_name = "portal"

urlpatterns = [
    path("", views.invoice_list, name="invoices"),
    path("invoices/export/", views.invoice_export, name="invoice-export"),
    path("invoices/<uuid:uuid>/", views.invoice_page, name="invoice"),
    path("invoices/<uuid:uuid>/pdf/", views.invoice_download, {"extension": "pdf"}, name="invoice-pdf"),
    path("invoices/<uuid:uuid>/xml/", views.invoice_download, {"extension": "xml"}, name="invoice-xml"),
    path("collective-statements/", statements.statement_list, name="collective-statements"),
    *(
        path(
            f"collective-statements/<uuid:uuid>/{extension}/",
            statements.statement_download,
            {"extension": extension},
            name=f"collective-statement-{extension}",
        )
        for extension in ("pdf", "xlsx")
    ),
    path("revenue/", revenue.revenue_page, name="revenue"),
    path("login/", LoginView.as_view(template_name="portal/login.html", next_page="portal:invoices"), name="login"),
    path("login/code/", two_factor_pages.give_code, name="login-code"),
    path("logout/", LogoutView.as_view(next_page="portal:login"), name="logout"),
    path("password/", passwords.ChangePassword.as_view(), name="password"),
    path("password/forgotten/", passwords.forgotten_password, name="password-forgotten"),
    path("password/set/<slug:uidb64>/<slug:token>/", passwords.SetPassword.as_view(), name="password-set"),
    path("two-factor/", two_factor_pages.two_factor_page, name="two-factor"),
]
