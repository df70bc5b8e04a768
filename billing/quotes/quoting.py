from collections.abc import Iterator
from typing import Any

from rest_framework.settings import api_settings

from billing.quotes.bookings import BookingRequest, StorageRequest
from billing.quotes.electricity import ElectricityRequest
from billing.quotes.gas import GasRequest
from billing.quotes.results import quote_result
from billing.quotes.supply import PeriodRequest
from core.i18n import say
from core.refusals import InvalidInput
from core.text import Text
from tariffs.book import TariffBook

REQUESTS: dict[str, type[PeriodRequest]] = {
    "gas": GasRequest,
    "electricity": ElectricityRequest,
    "booking": BookingRequest,
    "storage": StorageRequest,
}


class InvalidRequest(InvalidInput):
    """`fields` holds a message for each faulty field, by its dotted path."""

    def __init__(self, problems: dict[str, str]) -> None:
        problems = {_printable(path): message for path, message in problems.items()}
        self.fields = {path: message for path, message in problems.items() if path}
        sentences = (f"{path}: {message}" if path else message for path, message in problems.items())
        super().__init__(Text("The request is not valid. {problems}", problems=" ".join(sentences)))


def price_request(request: object, book: TariffBook) -> dict[str, Any]:
    """Returns the quote as JSON-ready data, or raises a `Refusal`."""
    if not isinstance(request, dict):
        raise InvalidRequest({"": say(Text("A request is a JSON object."))})
    kind = str(request.get("kind")).strip().lower()
    if kind not in REQUESTS:
        raise InvalidRequest({"kind": say(Text("Use one of: {codes}.", codes=[*REQUESTS]))})
    form = REQUESTS[kind](data=request)
    if not form.is_valid():
        raise InvalidRequest(dict(_problems(form.errors)))
    return quote_result(form.price(book))


def _problems(errors: object, path: tuple[str, ...] = ()) -> Iterator[tuple[str, str]]:
    if isinstance(errors, dict):
        for name, nested in errors.items():
            yield from _problems(nested, path if name == api_settings.NON_FIELD_ERRORS_KEY else (*path, str(name)))
    else:
        yield ".".join(path), " ".join(errors) if isinstance(errors, list) else str(errors)


def _printable(path: str) -> str:
    """JSON can spell half a surrogate pair, which no output encoding takes."""
    return path.encode(errors="backslashreplace").decode()
