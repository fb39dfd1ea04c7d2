"""Runs the C tests: each cmocka program, and each fuzz target on its seeds."""
import os
import subprocess

import pytest

from harness import BUILD, ROOT


def names(folder):
    return sorted(path.stem for path in (ROOT / "tests" / folder).glob("*.c"))


def run(*command):
    done = subprocess.run(command, stdout=subprocess.PIPE, stderr=subprocess.STDOUT, timeout=600,
                          errors="replace", env={**os.environ, "EISAUTILS_SOURCE": str(ROOT)})
    assert done.returncode == 0, done.stdout
    return done.stdout


@pytest.mark.parametrize("name", names("unit"))
def test_unit(name):
    output = run(BUILD / "tests/unit" / name)
    if "[  SKIPPED ]" in output:
        pytest.skip(f"some cases of {name} need the vendors' samples")
    assert "[       OK ]" in output


@pytest.mark.parametrize("name", names("fuzz"))
def test_fuzz_seeds(name):
    seeds = sorted((ROOT / "tests/fuzz/seeds" / name).iterdir())
    assert f"{len(seeds)} inputs" in run(BUILD / "tests/fuzz" / name, *seeds)
