import os
import subprocess
import sys

from django.conf import settings

DAY = "b'Beginn;kWh\\n' + b''.join(b'01.06.2026 %02d:%02d;0,25\\n' % divmod(15 * n, 60) for n in range(96))"


def run_without_settings(program):
    environment = {name: value for name, value in os.environ.items() if name != "DJANGO_SETTINGS_MODULE"}
    command = [sys.executable, "-c", f"from metering.formats import read_file\n{program}"]
    return subprocess.run(command, cwd=settings.BASE_DIR, env=environment, capture_output=True, text=True)


def test_a_file_is_read():
    done = run_without_settings(f"print(read_file({DAY}).series[0].total_kwh)")
    assert float(done.stdout or "nan") == 24, done.stderr


def test_a_refusal_names_its_row_in_english():
    done = run_without_settings(f"read_file(({DAY}).replace(b'00:15;0,25', b'00:15;lots'))")
    assert "InvalidFile: Row 3" in done.stderr
