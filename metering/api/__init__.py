"""Meter data in the REST API."""
