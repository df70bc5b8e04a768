"""What staff and partners do to a contract."""
