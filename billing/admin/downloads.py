import io
from collections.abc import Iterable, Sequence
from typing import Any

from django.http import FileResponse, StreamingHttpResponse
from django.utils.text import slugify

from core.tables.writing import stream_csv


def csv_download(name: str, rows: Iterable[Sequence[Any]]) -> StreamingHttpResponse:
    headers = {"Content-Disposition": f'attachment; filename="{slugify(name)}.csv"'}
    return StreamingHttpResponse(stream_csv(rows), content_type="text/csv", headers=headers)


def file_download(name: str, content: bytes) -> FileResponse:
    return FileResponse(io.BytesIO(content), as_attachment=True, filename=name)
