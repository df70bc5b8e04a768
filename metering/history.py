"""Interval data is left out: it never changes, and a correction points to what it replaces."""

from core.history import track
from metering import models

track(models.MeteringPoint, models.LoadProfile)
track(models.Meter, part_of="metering_point")
track(models.Equipment, part_of="meter")
track(models.LoadProfileWeight, part_of="profile")
track(models.Reading, leave_out=("boundary", "is_current", "recorded_at", "retired_at"), is_added_later=True)
