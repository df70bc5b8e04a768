from typing import Any, NoReturn

from django.utils.translation import gettext as _
from rest_framework.exceptions import NotFound
from rest_framework.views import APIView


class UnknownPath(APIView):
    """Answers in the API's error format where Django would send a page."""

    authentication_classes = ()
    schema = None

    def check_permissions(self, request: Any) -> NoReturn:
        raise NotFound(_("There is no such path. Every path ends with a slash; /api/v1/docs/ lists them."))
