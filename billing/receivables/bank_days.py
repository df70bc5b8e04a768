"""The days on which TARGET settles euro payments. Most Austrian public holidays are among them."""

from datetime import date, timedelta

import holidays


def next_bank_day(day: date) -> date:
    """The first TARGET day on or after `day`."""
    calendar = holidays.financial_holidays("XECB")
    while not calendar.is_working_day(day):
        day += timedelta(days=1)
    return day
