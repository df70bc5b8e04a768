from pathlib import Path
from typing import Any

from django.core.management.base import CommandParser

from config.backups import write_backup
from core import commands
from core.refusals import Refusal
from core.text import Text


class Command(commands.Command):
    help = "Writes the database and the documents into one file. The installation can keep running."

    def add_arguments(self, parser: CommandParser) -> None:
        parser.add_argument("file", type=Path, metavar="FILE")

    def handle(self, *args: Any, file: Path, **options: Any) -> None:
        try:
            count = write_backup(file)
        except OSError as error:
            raise Refusal(
                Text("{program} failed: {error}", program="backup", error=str(error.__cause__ or error))
            ) from error
        self.tell(Text("Wrote {file}, with {count} documents.", file=str(file), count=count))
