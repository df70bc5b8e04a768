"""The files that each release has left here, in a folder `release_*`."""

import json
import lzma
from dataclasses import dataclass
from pathlib import Path


@dataclass(frozen=True)
class Release:
    folder: Path

    def __str__(self):
        return self.folder.name

    def read(self, name):
        content = (self.folder / name).read_bytes()
        return lzma.decompress(content) if name.endswith(".xz") else content

    def write(self, name, content):
        (self.folder / name).write_bytes(lzma.compress(content) if name.endswith(".xz") else content)

    def read_json(self, name):
        return json.loads(self.read(name))

    def write_json(self, name, entries):
        """An entry to a line, so that a search shows all of it."""
        lines = (f" {json.dumps(key)}: {json.dumps(value, ensure_ascii=False)}" for key, value in entries.items())
        self.write(name, ("{\n" + ",\n".join(lines) + "\n}\n").encode())


RELEASES = [Release(path.parent) for path in sorted(Path(__file__).parent.glob("release_*/populate.py"))]
