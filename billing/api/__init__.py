"""Invoices and quotes in the REST API."""
