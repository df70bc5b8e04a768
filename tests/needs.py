"""Skips a test whose service or file is absent. In CI it fails instead."""

import os
from pathlib import Path

import pytest

SHARED = Path(__file__).resolve().parents[2] / "shared"


def need(present, reason):
    if not present:
        (pytest.fail if os.environ.get("CI") else pytest.skip)(reason)


def shared_file(*parts):
    path = SHARED.joinpath(*parts)
    need(path.exists(), f"the reference file {'/'.join(parts)} is not beside the project")
    return path
