from django.contrib.auth.management.commands import changepassword

from core.commands import NamedInHistory


class Command(NamedInHistory, changepassword.Command):
    pass
