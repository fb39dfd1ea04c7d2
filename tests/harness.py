"""Where things are, and how tests run the two programs."""
import json
import os
import subprocess
from pathlib import Path

ROOT = Path(__file__).resolve().parent.parent
BUILD = ROOT / os.environ.get("EISAUTILS_BUILD", "build")
SHARED = ROOT.parent / "shared"
SANITIZED = BUILD.name == "build-san"
CACHE = Path(os.environ.get("XDG_CACHE_HOME", Path.home() / ".cache")) / "eisautils"


class Program:
    def __init__(self, name):
        self.path = BUILD / name / name

    def __call__(self, *args, status=0, input="", timeout=300, **options):
        """Runs it with no terminal, and checks the exit status unless that is None."""
        done = subprocess.run([self.path, *map(str, args)], input=input, capture_output=True,
                              encoding="utf-8", timeout=timeout, start_new_session=True, **options)
        assert status is None or done.returncode == status, (
            f"{args} ended with {done.returncode}, not {status}\n{done.stdout}\n{done.stderr}")
        return done

    def json(self, *args, **options):
        return json.loads(self("--json", *args, **options).stdout)


def heeding_modes(program, *words):
    """Runs it so that a file's permissions hold, even for root."""
    prefix = ["setpriv", "--bounding-set=-dac_override"] if os.geteuid() == 0 else []
    return subprocess.run([*prefix, program.path, *words], capture_output=True, text=True)
