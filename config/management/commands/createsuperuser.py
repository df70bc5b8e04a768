from django.contrib.auth.management.commands import createsuperuser

from core.commands import NamedInHistory


class Command(NamedInHistory, createsuperuser.Command):
    pass
