"""The check on includes, which scripts/lint runs, catches what it is there for."""
import subprocess
import sys

import pytest

from harness import ROOT


@pytest.mark.parametrize("path, line, status", [
    ("lib/cam/x.c", '#include "aha/aha.h"', 0),
    ("lib/aha/x.c", '#include "cam/cam.h"', 1),
    ("lib/aha/x.c", '#include "sim/machine.h"', 1),
    ("lib/aha/x.c", '#include "../sim/machine.h"', 1),
    ("lib/sim/x.c", '#include "nvram/record.h"', 1),
    ("ecu/x.c", "#include <sqlite3.h>", 1),
    ("lib/disk/x.c", 'fputs("hello", stderr);', 1),
])
def test_verdict(home, path, line, status):
    (home / path).parent.mkdir(parents=True)
    (home / path).write_text(line + "\n")
    done = subprocess.run([sys.executable, ROOT / "scripts/check_includes.py", home],
                          capture_output=True, text=True)
    assert (done.returncode, done.stdout.startswith(f"{path}:1: ")) == (status, bool(status))
