"""Invites a user, who chooses a password by a link. No one else ever knows it."""

import logging
from collections.abc import Iterable

from django.conf import settings
from django.contrib.auth.tokens import default_token_generator
from django.core.mail import send_mail
from django.db import transaction
from django.db.models import Q
from django.http import HttpRequest
from django.urls import reverse
from django.utils import translation
from django.utils.http import urlsafe_base64_encode

from core.i18n import say
from core.models import Membership, Party, User
from core.refusals import Refusal
from core.text import Text

logger = logging.getLogger(__name__)

LINK_DAYS = settings.PASSWORD_RESET_TIMEOUT // 86_400


@transaction.atomic
def invite(*, email: str, organisations: Iterable[Party], first_name: str = "", last_name: str = "") -> User:
    """A user who already has this address gains the organisations."""
    match list(User.objects.filter(Q(email__iexact=email) | Q(username__iexact=email))):
        case []:
            user = User.objects.create_user(email.lower(), email, first_name=first_name, last_name=last_name)
        case [user] if user.is_active:
            pass
        case [user]:
            raise Refusal(Text("{user} is deactivated. Activate the user first.", user=user.username))
        case _:
            raise Refusal(Text("Several users have this address. Add the portal access on the right user's page."))
    for party in organisations:
        Membership.objects.get_or_create(user=user, party=party)
    return user


def password_link(request: HttpRequest, user: User) -> str:
    """It lapses once the password is set or the user logs in."""
    names = {"uidb64": urlsafe_base64_encode(str(user.pk).encode()), "token": default_token_generator.make_token(user)}
    return request.build_absolute_uri(reverse("portal:password-set", kwargs=names))


def send_password_link(user: User, link: str, *, language: str | None = None) -> bool:
    """Whether the mail server took it."""
    if not (settings.SENDS_EMAIL and user.email):
        return False
    paragraphs = (
        Text("Hello,"),
        Text("Choose your password for the Netzentgelt portal here:"),
        link,
        Text("Your user name is {user}. The link works once, within {days} days.", user=user.username, days=LINK_DAYS),
        Text("If you did not expect this message, ignore it."),
    )
    try:
        with translation.override(language or translation.get_language()):
            body = "\n\n".join(map(say, paragraphs))
            send_mail(say(Text("Your access to the Netzentgelt portal")), body, None, [user.email])
    except OSError:
        logger.exception("The password link for user %s could not be sent", user.pk)
        return False
    return True
