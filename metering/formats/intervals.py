"""Turns the times of a table's rows into the instants at which their intervals start."""

from collections import defaultdict
from collections.abc import Sequence
from dataclasses import dataclass
from datetime import datetime, tzinfo

import numpy as np
from numpy.typing import NDArray

from core.clock import VIENNA
from core.tables import InvalidFile, Problem
from core.tables.problems import MAX_PROBLEMS
from core.text import Text
from metering.formats.parts import Notes
from metering.formats.statements import TimeLabel
from metering.formats.time_columns import Times
from metering.formats.times import DAY_SECONDS

#: The steps at which meters report. Times that are further apart in any other way are single values.
USUAL_STEPS = (60, 300, 600, 900, 1800, 3600, DAY_SECONDS)
DAY_STARTS = (0, 6 * 3600)
#: Rows count as being in order of time if this share of them is.
MOSTLY = 0.9


def usual_step(wall: NDArray[np.int64]) -> int | None:
    """None where too few rows follow each other to tell."""
    between = np.diff(np.sort(wall))
    steps, counts = np.unique(between[between > 0], return_counts=True)
    return int(steps[counts.argmax()]) if counts.sum() > 1 and steps[counts.argmax()] in USUAL_STEPS else None


def label_by_whole_days(wall: NDArray[np.int64], step: int) -> TimeLabel | None:
    """Exports cover whole days, so the first and the last time show what they label."""
    if step >= DAY_SECONDS or not len(wall):
        return None
    first, last = int(wall.min()), int(wall.max())
    for label, start, end in ((TimeLabel.START, first, last + step), (TimeLabel.END, first - step, last)):
        if start % DAY_SECONDS == end % DAY_SECONDS in DAY_STARTS:
            return label
    return None


def past_midnight(
    wall: NDArray[np.int64], day_codes: NDArray[np.int64], groups: Sequence[NDArray[np.int64]]
) -> NDArray[np.bool_]:
    """The rows that keep their day's date after its midnight: a last interval's end, or a gas day's last hours."""
    found = np.zeros(len(wall), bool)
    order = np.concatenate(groups)
    shown, begins_run = wall[order], np.diff(day_codes[order], prepend=-1) != 0
    begins_run[np.cumsum([len(group) for group in groups[:-1]], dtype=np.int64)] = True
    edges = np.append(np.flatnonzero(begins_run), len(order))
    for jump in (np.flatnonzero((np.abs(np.diff(shown)) >= DAY_SECONDS - 3600) & ~begins_run[1:]) + 1).tolist():
        run = np.searchsorted(edges, jump)
        sides = slice(edges[run - 1], jump), slice(jump, edges[run])
        day, night = sides if shown[jump] < shown[jump - 1] else sides[::-1]
        if shown[night].max() < shown[day].min() and shown[night].max() % DAY_SECONDS <= max(DAY_STARTS):
            found[order[night]] = True
    return found


def stated_length(starts: Times, ends: Times, rows: NDArray[np.int64], zone: tzinfo) -> int:
    """Refuses rows whose end does not fit, but allows for every way of writing one at a clock change."""
    lengths = ends.wall - starts.wall
    lengths = np.where(lengths <= 0, (lengths - 1) % DAY_SECONDS + 1, lengths)  # an end that has no day of its own
    found, counts = np.unique(lengths, return_counts=True)
    usual = int(found[counts.argmax()])
    odd = np.flatnonzero(lengths != usual)
    if len(odd):
        is_an_hour_off = np.isin((lengths[odd] - usual) % DAY_SECONDS, (3600, DAY_SECONDS - 3600))
        odd = odd[~(is_an_hour_off & _is_near_a_change(starts[odd], zone))]
    if len(odd):
        reason = Text("This interval does not last {minutes} minutes, as the others do.", minutes=usual // 60)
        raise InvalidFile([Problem(reason, row) for row in rows[odd][:MAX_PROBLEMS].tolist()])
    return usual


def _is_near_a_change(times: Times, zone: tzinfo) -> NDArray[np.bool_]:
    before, after = (Times.without_offsets(times.wall + shift).meanings(zone)[0] for shift in (-7200, 7200))
    return after - before != 14_400


@dataclass(frozen=True, eq=False)
class Rows:
    """The rows of one point and register, in the file's order."""

    times: Times
    numbers: NDArray[np.int64]
    zone: tzinfo
    notes: Notes

    def starts(self, label: TimeLabel, step: int) -> NDArray[np.int64]:
        if label is TimeLabel.START or step >= DAY_SECONDS:
            earlier, later = self.times.moved(-step if label is TimeLabel.END else 0).meanings(self.zone)
            self._refuse_skipped(earlier > later)
            return self._settle(earlier, later, np.zeros(len(earlier), bool))
        # An interval that ends at a clock change is labelled by the old clock in some files and by the new in others.
        own = np.array(self.times.meanings(self.zone))
        just_before = np.array(self.times.moved(-1).meanings(self.zone)) + 1
        exists, existed = own[0] <= own[1], just_before[0] <= just_before[1]
        self._refuse_skipped(~exists & ~existed)
        own = np.where(exists, own, just_before)
        just_before = np.where(existed, just_before, own)
        earlier, later = np.minimum(own[0], just_before[0]), np.maximum(own[1], just_before[1])
        ends_the_change = (own[0] == own[1]) & (earlier != later)
        is_at_an_edge = ends_the_change | (just_before[0] == just_before[1])
        return self._settle(earlier, later, ends_the_change, is_at_an_edge) - step

    def _refuse_skipped(self, skipped: NDArray[np.bool_]) -> None:
        if skipped.any():
            reason = Text("Vienna's clocks skipped this time for summer time. Check it, or state the file's clock.")
            raise InvalidFile([Problem(reason, row) for row in self.numbers[skipped][:MAX_PROBLEMS].tolist()])

    def _settle(
        self,
        earlier: NDArray[np.int64],
        later: NDArray[np.int64],
        later_if_alone: NDArray[np.bool_],
        certain_if_alone: NDArray[np.bool_] | None = None,
    ) -> NDArray[np.int64]:
        """A time that autumn repeats is summer time where it comes first in the order of time."""
        repeated = defaultdict(list)
        for index in np.flatnonzero(earlier != later).tolist():
            repeated[self.times.wall[index]].append(index)
        instants = np.where(later_if_alone, later, earlier)
        for indexes in repeated.values():
            if len(indexes) > 1:
                first, *others = indexes if self._runs_forwards(indexes[0]) else indexes[::-1]
                instants[first], instants[others] = earlier[first], later[others]
            elif certain_if_alone is None or not certain_if_alone[indexes[0]]:
                day = datetime.fromtimestamp(int(earlier[indexes[0]]), VIENNA).date()
                warning = Text(
                    "The hour that is repeated on {day} is in the file only once. It is read as summer time, and the"
                    " hour after it is missing. Check whether its values are the sum of both.",
                    day=day,
                )
                self.notes.warn(warning)
        return instants

    def _runs_forwards(self, index: int) -> bool:
        steps = np.diff(self.times.wall[max(index - 40, 0) : index + 40])
        steps = steps[~np.isin(np.abs(steps), (0, 2700))]  # the clock's own step back proves nothing
        for forwards in (True, False):
            if np.count_nonzero((steps > 0) == forwards) >= MOSTLY * len(steps):
                return forwards
        reason = Text(
            "This time occurs twice on the day that summer time ends, and the rows are not in order of time."
            " Sort them as they were measured, or add the offset +02:00 or +01:00."
        )
        raise InvalidFile.because(reason, int(self.numbers[index]))
