import json
import sys
from collections import Counter
from decimal import Decimal
from pathlib import Path
from typing import Any

from django.core.management.base import CommandError, CommandParser

from billing.quotes import price_request
from core import commands
from core.i18n import say
from core.refusals import InvalidInput, Refusal
from core.text import Text
from tariffs.book import TariffBook
from tariffs.loading import load_book

MAX_FILE_MB = 50


class Command(commands.Command):
    help = "Prices the request or list of requests in a JSON file. Stores nothing. Exits 1 if any is refused."

    def add_arguments(self, parser: CommandParser) -> None:
        parser.add_argument("file", help="a JSON file, or - for standard input")

    def handle(self, *args: Any, file: str, **options: Any) -> None:
        try:
            content = _read(file)
        except Refusal as refusal:
            self.write_json(_error(refusal))
            raise
        book = load_book()
        results = [_result(request, book) for request in (content if isinstance(content, list) else [content])]
        self.write_json(results if isinstance(content, list) else results[0])
        if refused := sum("error" in result for result in results):
            raise CommandError(say(Text("Refused: {refused} of {all}.", refused=refused, all=len(results))))


def _result(request: object, book: TariffBook) -> dict[str, Any]:
    try:
        return price_request(request, book)
    except Refusal as refusal:
        return _error(refusal)


def _error(refusal: Refusal) -> dict[str, Any]:
    return {"error": {"code": refusal.code, "message": say(refusal.reason)}}


def _read(file: str) -> object:
    limit = MAX_FILE_MB * 2**20
    try:
        with sys.stdin.buffer if file == "-" else Path(file).open("rb") as stream:
            data = stream.read(limit + 1)
    except OSError as error:
        raise InvalidInput(Text("{file} cannot be read: {error}.", file=file, error=error.strerror)) from error
    if len(data) > limit:
        raise InvalidInput(Text("{file} is larger than {limit} MB. Split it.", file=file, limit=MAX_FILE_MB))
    try:
        return json.loads(_decoded(data), parse_float=Decimal, object_pairs_hook=_without_repeats)
    except (ValueError, ArithmeticError, RecursionError) as error:
        raise InvalidInput(Text("{file} is not valid JSON: {error}.", file=file, error=str(error))) from error


def _without_repeats(pairs: list[tuple[str, object]]) -> dict[str, object]:
    """Otherwise the last value would silently win."""
    for name, count in Counter(name for name, _ in pairs).items():
        if count > 1:
            raise InvalidInput(Text("The field {name} is given twice. Keep one.", name=json.dumps(name)))
    return dict(pairs)


def _decoded(data: bytes) -> str:
    try:
        return data.decode(json.detect_encoding(data))
    except UnicodeDecodeError:
        return data.decode("cp1252")
