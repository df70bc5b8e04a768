from django.contrib.auth.views import LoginView, LogoutView
from django.urls import path

from billing.portal import views

app_name = "portal"

urlpatterns = [
    path("", views.invoice_list, name="invoices"),
    path("invoices/<uuid:uuid>/", views.invoice_page, name="invoice"),
    path("invoices/<uuid:uuid>/pdf/", views.invoice_download, name="invoice-pdf"),
    path("login/", LoginView.as_view(template_name="portal/login.html", next_page="portal:invoices"), name="login"),
    path("logout/", LogoutView.as_view(next_page="portal:login"), name="logout"),
    path("password/", views.ChangePassword.as_view(), name="password"),
]
