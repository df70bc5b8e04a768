"""Reminders, blocks and instalment plans."""
