"""Postings and clearings. docs/developer/ledger.md has the rules."""
