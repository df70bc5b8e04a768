"""Published tariffs in the REST API."""

from tariffs.api.rates import RatesView
from tariffs.api.versions import TariffDetailSerializer, TariffViewSet

__all__ = ["RatesView", "TariffDetailSerializer", "TariffViewSet"]
