"""The command line's entry point."""

import os
import sys

from django.core.management import execute_from_command_line

DEMO_DATA_DIR = "demo-data"


def main() -> None:
    os.environ.setdefault("DJANGO_SETTINGS_MODULE", "config.settings")
    if sys.argv[1:2] == ["demo"]:
        # Settings are read before any command runs, so the demo's own folder is chosen here.
        os.environ.setdefault("DATA_DIR", os.path.abspath(DEMO_DATA_DIR))
    execute_from_command_line(sys.argv)
