"""The entry point of `netzentgelt` and `manage.py`."""

import atexit
import io
import os
import shutil
import sys
import tempfile
import tomllib
from importlib import metadata
from pathlib import Path

from django.core.exceptions import ImproperlyConfigured
from django.core.management import execute_from_command_line

DEMO_DATA_DIR = "demo-data"
WRITE_SOURCE = ("makemigrations", "squashmigrations", "optimizemigration", "makemessages", "compilemessages")
ROOT = Path(__file__).resolve().parent.parent
IS_CHECKOUT = (ROOT / "manage.py").exists()


def version() -> str:
    if IS_CHECKOUT:
        return str(tomllib.loads((ROOT / "pyproject.toml").read_text())["project"]["version"])
    return metadata.version("netzentgelt")


def main() -> None:
    os.environ.setdefault("DJANGO_SETTINGS_MODULE", "config.settings")
    if isinstance(sys.stdout, io.TextIOWrapper):  # a name that the shell's encoding lacks must not end a command
        sys.stdout.reconfigure(errors="backslashreplace")
    command = "".join(sys.argv[1:2])
    if command in ("version", "--version"):  # Django would answer with its own
        print(version())
        return
    if command in WRITE_SOURCE and not IS_CHECKOUT and "--check" not in sys.argv:
        sys.exit(f"{command} would change the installed package. Run it in a checkout, with manage.py.")
    # Settings are read, and make their folder, before any command runs. So it is chosen here.
    if command in ("", "help") or {"-h", "--help"} & set(sys.argv):
        os.environ["DATA_DIR"] = tempfile.mkdtemp()
        atexit.register(shutil.rmtree, os.environ["DATA_DIR"])
    elif command == "demo" and not os.environ.get("DATA_DIR"):
        os.environ["DATA_DIR"] = os.path.abspath(DEMO_DATA_DIR)
    try:
        execute_from_command_line(sys.argv)
    except ImproperlyConfigured as error:
        sys.exit(str(error))
