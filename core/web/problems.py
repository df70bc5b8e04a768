from http import HTTPStatus

from django.http import HttpRequest, HttpResponse
from django.shortcuts import render

from core.i18n import say
from core.text import Text


def problem_page(request: HttpRequest, title: Text, reason: Text, status: HTTPStatus) -> HttpResponse:
    return render(request, "portal/problem.html", {"title": say(title), "reason": say(reason)}, status=status)


def csrf_failure(request: HttpRequest, reason: str = "") -> HttpResponse:
    advice = Text("Go back, reload the page and send the form again. Your browser must accept cookies.")
    return problem_page(request, Text("The form has expired"), advice, HTTPStatus.FORBIDDEN)
