"""One tar file with the database and the documents."""

import io
import json
import os
import shutil
import sqlite3
import subprocess
import tarfile
from collections.abc import Iterator
from contextlib import closing
from pathlib import Path, PurePosixPath
from tempfile import TemporaryDirectory

from django.core.files.storage import default_storage
from django.db import connection
from django.utils import timezone

from core.refusals import Refusal
from core.storage import store_whole
from core.text import Text

FORMAT = 1
MANIFEST, DATABASE, DOCUMENTS = "manifest.json", "database", "documents"
#: Folders of the storage that hold nothing lasting.
PASSING = ("uploads", "health")


def write_backup(target: Path) -> int:
    """Safe while the installation runs. Returns the number of documents.

    The database comes first. Documents are written once, so all that it refers to are then there.
    """
    unfinished = target.with_name(f"{target.name}.part")
    with TemporaryDirectory(dir=target.parent) as folder:
        _dump(dump := Path(folder) / DATABASE)
        unfinished.touch(0o600)
        with tarfile.open(unfinished, "w") as archive:
            manifest = {"format": FORMAT, "database": connection.vendor, "made_at": timezone.now().isoformat()}
            _add(archive, MANIFEST, json.dumps(manifest).encode())
            archive.add(dump, DATABASE)
            count = sum(_add_document(archive, name) for name in _stored_names(""))
            _add(archive, "end", str(count).encode())
    unfinished.replace(target)
    return count


def restore_backup(source: Path) -> int:
    """Into an empty database of the same kind. Returns the number of documents."""
    if connection.introspection.table_names():
        raise Refusal(Text("The database is not empty. Restore into a new one, before `setup`."))
    try:
        with tarfile.open(source) as archive, TemporaryDirectory() as folder:
            _require_fitting(json.loads(_read(archive, MANIFEST)))
            count = int(_read(archive, "end"))
            with (
                archive.extractfile(DATABASE) or io.BytesIO() as packed,
                (dump := Path(folder) / DATABASE).open("wb") as file,
            ):
                shutil.copyfileobj(packed, file)
            for member in archive:
                top, *rest = PurePosixPath(member.name).parts
                if top == DOCUMENTS and member.isfile():
                    store_whole("/".join(rest), _read(archive, member))
            _load(dump)
    except (tarfile.TarError, KeyError, ValueError, sqlite3.DatabaseError) as error:
        raise Refusal(Text("{file} is not a whole backup.", file=str(source))) from error
    return count


def _require_fitting(manifest: dict[str, object]) -> None:
    if manifest["format"] != FORMAT:
        raise Refusal(Text("The backup is from a later version. Upgrade first."))
    if manifest["database"] != connection.vendor:
        raise Refusal(Text("The backup is of a {kind} database, and this is another kind.", kind=manifest["database"]))


def _stored_names(folder: str) -> Iterator[str]:
    try:
        folders, files = default_storage.listdir(folder)
    except FileNotFoundError:
        return
    yield from (f"{folder}{name}" for name in sorted(files))
    for name in sorted(folders):
        if folder or name not in PASSING:
            yield from _stored_names(f"{folder}{name}/")


def _add_document(archive: tarfile.TarFile, name: str) -> bool:
    try:
        with default_storage.open(name) as file:
            _add(archive, f"{DOCUMENTS}/{name}", file.read())
    except FileNotFoundError:
        return False  # a preview that was discarded meanwhile
    return True


def _add(archive: tarfile.TarFile, name: str, content: bytes) -> None:
    member = tarfile.TarInfo(name)
    member.size = len(content)
    archive.addfile(member, io.BytesIO(content))


def _read(archive: tarfile.TarFile, member: str | tarfile.TarInfo) -> bytes:
    return (archive.extractfile(member) or io.BytesIO()).read()


def _dump(path: Path) -> None:
    if connection.vendor == "postgresql":
        _run("pg_dump", "--format=custom", f"--file={path}")
        return
    connection.ensure_connection()
    with closing(sqlite3.connect(path)) as copy:
        connection.connection.backup(copy)


def _load(path: Path) -> None:
    if connection.vendor == "postgresql":
        _run("pg_restore", "--single-transaction", "--no-owner", "--no-privileges", str(path))
        return
    with closing(sqlite3.connect(path)) as copy:
        copy.backup(connection.connection)


def _run(program: str, *arguments: str) -> None:
    settings = connection.settings_dict
    given = {f"PG{name}": str(settings[name]) for name in ("HOST", "PORT", "USER", "PASSWORD") if settings[name]}
    given |= {f"PG{name.upper()}": str(value) for name, value in settings["OPTIONS"].items() if name.startswith("ssl")}
    command = [program, "--no-password", f"--dbname={settings['NAME']}", *arguments]
    try:
        done = subprocess.run(command, env=os.environ | given, capture_output=True, text=True, check=False)
    except FileNotFoundError as error:
        raise Refusal(
            Text("{program} is not installed. It comes with PostgreSQL's client.", program=program)
        ) from error
    if done.returncode:
        raise Refusal(Text("{program} failed: {error}", program=program, error=done.stderr.strip()))
