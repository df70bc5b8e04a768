"""Derives payments between operators from costs, loads and energy. No Django here."""
