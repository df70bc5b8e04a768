"""What is kept and shown about a meter file. Sentences are stored in both languages."""

from collections.abc import Iterable, Iterator, Sequence
from dataclasses import asdict, dataclass, field
from decimal import Decimal
from typing import Any

import numpy as np

from core.i18n import in_both_languages, say
from core.money import trimmed
from core.series import to_kwh
from core.tables import InvalidFile
from core.tables.problems import MAX_PROBLEMS, shortened
from core.text import Name, Text
from metering.formats import FileContent
from metering.formats.statements import Unclear
from metering.imports.importing import SeriesReport

SERIES_KEPT, SERIES_CHARTED, GAPS_NAMED, CHART_PLACES = 200, 6, 3, 300
COUNTS = ("added", "replaced", "unchanged")


@dataclass
class Report:
    detected: list[list[str]] = field(default_factory=list)
    warnings: list[list[str]] = field(default_factory=list)
    #: Row, column and sentence.
    problems: list[list[Any]] = field(default_factory=list)
    #: The statement that would settle the problem.
    unclear: str = ""
    counts: dict[str, int] = field(default_factory=dict)
    series_count: int = 0
    #: The first of them, as `describe` gives them.
    series: list[dict[str, Any]] = field(default_factory=list)
    #: The start of the first place, the seconds of each, and each series' highest load there.
    chart: dict[str, Any] = field(default_factory=dict)

    def to_json(self) -> dict[str, Any]:
        return asdict(self)

    @property
    def summary(self) -> Text:
        return summarise(self.counts)

    @property
    def changes_anything(self) -> bool:
        return bool(self.counts.get("added") or self.counts.get("replaced"))


def worded(sentences: Iterable[Sequence[str]]) -> list[str]:
    return [say(Name(*sentence)) for sentence in sentences]


def summarise(counts: dict[str, int]) -> Text:
    values = {name: counts.get(name, 0) for name in COUNTS}
    return Text("New values: {added}. Replaced: {replaced}. Unchanged: {unchanged}.", **values)


def refusal_report(error: InvalidFile) -> Report:
    problems = [[problem.row, problem.column, _both(problem.message)] for problem in error.problems]
    return Report(problems=problems, unclear=error.statement if isinstance(error, Unclear) else "")


def make_report(content: FileContent, reports: Sequence[SeriesReport]) -> Report:
    # What overwrites something must not be cut off the list.
    listed = sorted(reports, key=lambda report: not report.counts["replaced"])[:SERIES_KEPT]
    return Report(
        detected=[_both(sentence) for sentence in content.detected],
        warnings=[_both(sentence) for sentence in warnings_about(content, reports)],
        counts={name: sum(report.counts[name] for report in reports) for name in COUNTS},
        series_count=len(reports),
        series=[describe(report) | {name: report.counts[name] for name in COUNTS} for report in listed],
        chart=_chart(listed[:SERIES_CHARTED]),
    )


def describe(report: SeriesReport) -> dict[str, Any]:
    series = report.series
    return {
        "metering_point": series.metering_point or None,
        "direction": series.direction and series.direction.value,
        "register": series.foreign_register or series.register.value,
        "intervals": series.value_count,
        "start": series.start.isoformat(),
        "end": series.end.isoformat(),
        "total_kwh": f"{trimmed(series.total_kwh, 3):f}",
        "estimated": series.estimated_count,
        "missing": series.missing_count,
    }


def warnings_about(content: FileContent, reports: Sequence[SeriesReport]) -> list[Text]:
    warnings = dict.fromkeys(content.warnings)
    for report in reports:
        if len(warnings) >= MAX_PROBLEMS:
            return [*warnings, Text("There may be more such warnings.")]
        warnings |= dict.fromkeys(_warnings(report))
    return list(warnings)


def _warnings(report: SeriesReport) -> Iterator[Text]:
    series = report.series
    if series.foreign_register:
        name = shortened(series.foreign_register)
        yield Text("“{register}” is neither consumption nor feed-in, and is not imported.", register=name)
        return
    if not series.stated_register:
        yield Text("The file gives no direction, so its values count as consumption. If they are not, state it.")
    own = list(report.findings)
    if missing := series.missing_count:
        gaps = tuple(Text("{count} from {start}", count=n, start=start) for start, n in series.gaps(GAPS_NAMED))
        own.append(Text("Intervals without a value: {count} ({gaps}).", count=missing, gaps=gaps))
    if outside := series.empty_outside:
        own.append(Text("Empty rows before the first value or after the last: {count}.", count=outside))
    for sentence in own:
        yield Text("{what}: {why}", what=series.metering_point, why=sentence) if series.metering_point else sentence


def _both(sentence: object) -> list[str]:
    name = in_both_languages(sentence)
    return [name.de, name.en]


def _chart(reports: Sequence[SeriesReport]) -> dict[str, Any]:
    first = min(int(report.series.starts[0]) for report in reports)
    span = max(int(report.series.starts[-1]) for report in reports) - first
    step = max(int(report.series.interval.total_seconds()) for report in reports)
    seconds = step * (span // step // CHART_PLACES + 1)
    peaks = []
    for report in reports:
        highest = np.full(span // seconds + 1, -1, np.int64)
        np.maximum.at(highest, (report.series.starts - first) // seconds, report.series.micro_kwh)
        per_hour = Decimal(3600) / int(report.series.interval.total_seconds())
        peaks.append([None if value < 0 else f"{to_kwh(value) * per_hour:.3f}" for value in highest.tolist()])
    return {"start": first, "seconds": seconds, "peaks": peaks}
