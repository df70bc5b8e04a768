"""Prices a request without storing anything."""

from billing.quotes.quoting import REQUESTS, InvalidRequest, price_request
from billing.quotes.results import QuoteSerializer

__all__ = ["REQUESTS", "InvalidRequest", "QuoteSerializer", "price_request"]
