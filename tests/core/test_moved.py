import subprocess
import sys
from importlib import import_module

import pytest
from django.conf import settings

from core.moved import MOVED


@pytest.mark.parametrize(("old", "new"), MOVED.items())
def test_an_old_name_leads_to_the_very_same_module(old, new):
    assert import_module(old) is import_module(new)


def test_a_name_that_never_existed_is_still_missing():
    with pytest.raises(ModuleNotFoundError):
        import_module("core.never_existed")


def test_an_old_name_can_be_the_first_import_of_a_program():
    program = "from core import bulk; print(bulk.__name__)"
    done = subprocess.run([sys.executable, "-c", program], cwd=settings.BASE_DIR, capture_output=True, text=True)
    assert done.stdout == "core.db.bulk\n", done.stderr
