"""Asks for a save again that the database has ended to break a deadlock. docs/developer/locks.md says when."""

from http import HTTPStatus

from django.http import HttpRequest, HttpResponse
from django.utils.deprecation import MiddlewareMixin
from psycopg.errors import DeadlockDetected

from core.text import Text
from core.web.problems import problem_page

SEND_AGAIN = Text("Nothing was saved, because a job was working on the same records. Please try again.")


def is_deadlock(error: BaseException) -> bool:
    return isinstance(error.__cause__, DeadlockDetected)


class ExplainDeadlocks(MiddlewareMixin):
    def process_exception(self, request: HttpRequest, error: Exception) -> HttpResponse | None:
        return problem_page(request, Text("Not saved"), SEND_AGAIN, HTTPStatus.CONFLICT) if is_deadlock(error) else None
