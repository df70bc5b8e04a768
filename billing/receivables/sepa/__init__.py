"""SEPA direct debits and credit transfers."""
