"""Answers that the browser saves as a file."""

from collections.abc import Iterable, Iterator, Mapping, Sequence
from pathlib import PurePath
from typing import Any

from django.http import HttpResponse, StreamingHttpResponse
from django.utils import translation
from django.utils.http import content_disposition_header
from django.utils.text import slugify

from core.tables.writing import Sheet, stream_csv, write_xlsx

CONTENT_TYPES = {
    ".csv": "text/csv; charset=utf-8",
    ".pdf": "application/pdf",
    ".xlsx": "application/vnd.openxmlformats-officedocument.spreadsheetml.sheet",
    ".xml": "application/xml",
    ".zip": "application/zip",
}


def download(file_name: str, content: bytes) -> HttpResponse:
    return HttpResponse(content, headers=_headers(file_name))


def streamed_download(file_name: str, parts: Iterator[bytes]) -> StreamingHttpResponse:
    """The parts are made after the view has returned, but in its language."""

    def in_language(language: str | None) -> Iterator[bytes]:
        with translation.override(language):
            yield from parts

    return StreamingHttpResponse(in_language(translation.get_language()), headers=_headers(file_name))


def xlsx_download(title: str, sheets: Mapping[str, Sheet]) -> HttpResponse:
    return download(f"{slugify(title)}.xlsx", write_xlsx(sheets))


def csv_download(title: str, rows: Iterable[Sequence[Any]]) -> StreamingHttpResponse:
    return streamed_download(f"{slugify(title)}.csv", stream_csv(rows))


def _headers(file_name: str) -> dict[str, str]:
    return {
        "Content-Type": CONTENT_TYPES[PurePath(file_name).suffix],
        "Content-Disposition": content_disposition_header(True, file_name) or "attachment",
        "Cache-Control": "private, no-store",
    }
