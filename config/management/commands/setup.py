from typing import Any

from django.core.management import call_command
from django.db import transaction
from django.utils import timezone

from config.roles import create_roles
from core import commands
from core.history import recorded_afterwards
from core.text import Text
from metering.shipped import load_shipped_profiles
from tariffs.shipped import load_shipped_tariffs


class Command(commands.Command):
    help = "Migrates the database, creates the roles and loads the shipped tariffs. Safe to repeat."
    needs_setup = False

    def handle(self, *args: Any, verbosity: int, **options: Any) -> None:
        call_command("migrate", interactive=False, verbosity=max(verbosity - 1, 0))
        with transaction.atomic(), recorded_afterwards(Text("Set-up")):
            create_roles()
            remarks = load_shipped_tariffs(now=timezone.now())
            load_shipped_profiles()
        if verbosity:
            for remark in (*remarks, Text("The installation is set up.")):
                self.tell(remark)
