from django.urls import path

from billing.public import views

app_name = "public"

urlpatterns = [
    path("", views.index, name="index"),
    path("bands/", views.band_calculator, name="bands"),
    path("prices/<path:code>/", views.price_sheet, name="prices"),
]
