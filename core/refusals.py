"""Reasons not to do what was asked, worded for the person who can remove them."""

from core.text import Text


class Refusal(Exception):
    code = "refused"

    def __init__(self, reason: Text) -> None:
        super().__init__(reason)
        self.reason = reason


class InvalidInput(Refusal):
    code = "invalid-input"


class NoTariff(Refusal):
    code = "no-tariff"


class NotEligible(Refusal):
    code = "not-eligible"
