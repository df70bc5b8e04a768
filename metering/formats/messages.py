"""What the XML and EDIFACT readers share: each value comes with its own start and end."""

from array import array
from collections import Counter
from datetime import datetime

import numpy as np

from core.clock import VIENNA
from core.tables import InvalidFile
from core.tables.problems import shortened
from core.text import Text
from metering.formats import vocabulary as words
from metering.formats.parts import Part, require_within_limit
from metering.formats.statements import FileUnit
from metering.formats.times import DAY_SECONDS
from metering.vocabulary import Quality, Register

MARKED_AS_TEST = Text("The sender has marked this file as a test. Make sure that its values are real.")


class Collector:
    def __init__(self) -> None:
        self.count = 0
        #: Start, end, value, quality and row of one value after the other.
        self.tracks: dict[tuple[str, str, str], array[int]] = {}

    def add(self, key: tuple[str, str, str], start: int, end: int, value: int, quality: Quality, row: int) -> None:
        """`key` is the point, the register's code and the unit."""
        self.count += 1
        require_within_limit(self.count)
        self.tracks.setdefault(key, array("q")).extend((start, end, value, quality, row))

    def parts(self) -> list[Part]:
        return [self._part(*key, numbers) for key, numbers in self.tracks.items()]

    def _part(self, point: str, code: str, unit_name: str, numbers: "array[int]") -> Part:
        starts, ends, values, qualities, rows = np.array(numbers, np.int64).reshape(-1, 5).T
        lengths = np.where(abs(ends - starts - DAY_SECONDS) <= 3600, DAY_SECONDS, ends - starts)
        usual = Counter(lengths.tolist()).most_common(1)[0][0]
        if len(odd := np.flatnonzero((lengths != usual) | (lengths <= 0))):
            first, last = (datetime.fromtimestamp(int(times[odd[0]]), VIENNA) for times in (starts, ends))
            reason = Text(
                "The interval from {start} to {end} does not last {minutes} minutes, as the others do."
                " Intervals like it: {count}. Ask the sender for a corrected file.",
                start=first,
                end=last,
                minutes=usual // 60,
                count=len(odd),
            )
            raise InvalidFile.because(reason, int(rows[odd[0]]))
        register = code if words.is_meter_reading(code) else words.register_in(code) or code or None
        return Part(
            point=point,
            register=register,
            unit=self._unit(unit_name, code, register, int(rows[0])),
            length=usual,
            starts=starts,
            values=values,
            qualities=qualities.astype(np.uint8),
            rows=rows,
            register_name=code,
            is_share=words.is_tariff_time(code),
        )

    def _unit(self, name: str, code: str, register: Register | str | None, row: int) -> FileUnit | None:
        if unit := words.unit_named(name):
            return unit
        if register and not isinstance(register, Register):
            return FileUnit.KWH  # it is only listed, and never stored
        if name:
            reason = Text("“{value}” is not one of: {options}.", value=shortened(name), options=list(FileUnit))
            raise InvalidFile.because(reason, row)
        return words.unit_of_register(code)
