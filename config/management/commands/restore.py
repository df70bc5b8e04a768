from pathlib import Path
from typing import Any

from django.core.management.base import CommandParser

from config.backups import restore_backup
from core import commands
from core.refusals import Refusal
from core.storage import NotStored
from core.text import Text


class Command(commands.Command):
    help = "Reads a backup into an empty database and the document storage."
    needs_setup = False

    def add_arguments(self, parser: CommandParser) -> None:
        parser.add_argument("file", type=Path, metavar="FILE")

    def handle(self, *args: Any, file: Path, **options: Any) -> None:
        try:
            count = restore_backup(file)
        except (OSError, NotStored) as error:
            raise Refusal(
                Text("{program} failed: {error}", program="restore", error=str(error.__cause__ or error))
            ) from error
        self.tell(
            Text("Restored {file}, with {count} documents. Run `setup`, then `verify`.", file=str(file), count=count)
        )
