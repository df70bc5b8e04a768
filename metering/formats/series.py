"""What every format yields: a file's values for one register of one metering point."""

from collections.abc import Iterator
from dataclasses import dataclass
from datetime import UTC, datetime, timedelta
from decimal import Decimal
from functools import cached_property

import numpy as np
from numpy.typing import NDArray

from core.clock import HOUR, QUARTER_HOUR, VIENNA
from core.series import to_kwh
from core.tables import Limits, Problem
from core.tables.problems import MAX_PROBLEMS
from core.text import Text
from metering.models.series import Register
from metering.series import Delivery, Quality

LIMITS = Limits(megabytes=50, rows=500_000)
#: Steps at which other systems report, and that must not pass for single intervals with gaps between them.
COARSER_STEPS = (timedelta(minutes=30), HOUR, timedelta(days=1))
LONGER_THAN_A_MONTH = timedelta(days=32)


@dataclass(frozen=True, eq=False)
class FileSeries:
    """The arrays have an entry for each row, in order of time. There may be gaps."""

    metering_point: str
    #: None if the file does not say.
    stated_register: Register | None
    #: Seconds since 1970.
    starts: NDArray[np.int64]
    micro_kwh: NDArray[np.int64]
    qualities: NDArray[np.uint8]
    rows: NDArray[np.int64]

    @property
    def register(self) -> Register:
        return self.stated_register or Register.CONSUMPTION

    @property
    def direction(self) -> Register | None:
        return self.stated_register and self.stated_register.direction

    @property
    def apparent_interval(self) -> timedelta:
        """The interval length as far as the times tell it."""
        step = self._usual_step or timedelta(seconds=int(self.starts[0]))
        return QUARTER_HOUR if step % HOUR else HOUR

    @property
    def value_count(self) -> int:
        return int(np.count_nonzero(self.qualities != Quality.MISSING))

    @property
    def total_kwh(self) -> Decimal:
        return to_kwh(sum(self.micro_kwh.tolist()))

    def start_of(self, index: int) -> datetime:
        return datetime.fromtimestamp(int(self.starts[index]), UTC)

    def problems(self, interval: timedelta) -> list[Problem]:
        """Why the values are not intervals of this length."""
        minutes = interval // timedelta(minutes=1)
        problems = []
        for index in np.flatnonzero(self.starts % interval.seconds)[:MAX_PROBLEMS]:
            time = f"{self.start_of(int(index)).astimezone(VIENNA):%H:%M:%S}".removesuffix(":00")
            reason = Text("{time} is not the start of a {minutes}-minute interval.", time=time, minutes=minutes)
            problems.append(Problem(reason, int(self.rows[index])))
        for index in np.flatnonzero(np.diff(self.starts) == 0)[:MAX_PROBLEMS]:
            first, second = sorted(self.rows[index : index + 2].tolist())
            problems.append(Problem(Text("This interval is already in row {row}. Keep only one.", row=first), second))
        step = self._usual_step
        if len(self.starts) > 2 and step in COARSER_STEPS and np.diff(self.starts).min() > interval.seconds:
            reason = Text(
                "The values of {point} are {step} minutes apart, but each must cover {minutes} minutes."
                " To send single values, add the rows between them with an empty value.",
                point=self.metering_point,
                step=step // timedelta(minutes=1),
                minutes=minutes,
            )
            problems.append(Problem(reason, int(self.rows.min())))
        return problems

    def deliveries(self, interval: timedelta) -> Iterator[Delivery]:
        """Cut at long gaps, so that two values years apart do not fill the memory between them."""
        cuts = np.flatnonzero(np.diff(self.starts) > LONGER_THAN_A_MONTH.total_seconds()) + 1
        for indexes in np.split(np.arange(len(self.starts)), cuts):
            places = (self.starts[indexes] - self.starts[indexes[0]]) // interval.seconds
            values, qualities = np.zeros(places[-1] + 1, np.int64), np.zeros(places[-1] + 1, np.uint8)
            values[places], qualities[places] = self.micro_kwh[indexes], self.qualities[indexes]
            yield Delivery(self.start_of(int(indexes[0])), values, qualities)

    @cached_property
    def _usual_step(self) -> timedelta:
        steps, counts = np.unique(np.diff(np.unique(self.starts)), return_counts=True)
        return timedelta(seconds=int(steps[counts.argmax()]) if len(steps) else 0)
