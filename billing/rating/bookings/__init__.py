"""Booked gas capacity: §§ 3–8 and 11–13 of the gas ordinance, with both annexes."""
