"""Switches off guards one at a time, in a copy of the source, and runs the test of each."""
import contextlib
import filecmp
import functools
import os
import shutil
import signal
import subprocess
import sys
import tomllib
from dataclasses import dataclass
from pathlib import Path

ROOT = Path(__file__).resolve().parent.parent
COPY = ROOT / "build-guards/source"
COPIED = ["adl", "agent", "bench", "cfg-files", "db", "demo", "docs", "ecu", "lib", "overlays",
          "scripts", "tests", "Makefile.am", "README.md", "configure.ac", "setup.cfg"]
TEST_SECONDS = 180
PYTEST_TESTS_FAILED = 1


@dataclass
class Guard:
    area: str
    name: str
    file: str
    on: str
    off: str
    test: str


def read_guards() -> list[Guard]:
    return [Guard(area=path.stem, **entry)
            for path in sorted((ROOT / "tests/guards").glob("*.toml"))
            for entry in tomllib.loads(path.read_text())["guard"]]


def files_under(root: Path) -> set[Path]:
    return {path.relative_to(root) for name in COPIED
            for path in [root / name, *(root / name).rglob("*")]
            if path.is_file() and "__pycache__" not in path.parts}


def update_copy() -> None:
    """A file that is the same keeps its time, so that make does not build it again."""
    wanted = files_under(ROOT)
    for name in files_under(COPY) - wanted:
        (COPY / name).unlink()
    for name in wanted:
        copy = COPY / name
        if not copy.exists() or not filecmp.cmp(ROOT / name, copy, shallow=False):
            copy.parent.mkdir(parents=True, exist_ok=True)
            shutil.copy(ROOT / name, copy)
    if not (COPY.parent / "shared").is_symlink():
        (COPY.parent / "shared").symlink_to(ROOT.parent / "shared")


def configure_copy() -> None:
    if (COPY / "build/Makefile").exists():
        return
    compiler = "ccache gcc" if shutil.which("ccache") else "gcc"
    (COPY / "build").mkdir(exist_ok=True)
    subprocess.run(["autoreconf", "--install"], cwd=COPY, check=True, capture_output=True)
    subprocess.run(["../configure", "-q", f"CC={compiler}", "CFLAGS=-O0 -w"], cwd=COPY / "build",
                   check=True)


def is_unit(test: str) -> bool:
    return test.startswith("tests/unit/")


def build(test: str) -> str:
    """Returns the compiler's complaint, if there is one."""
    tools = [f"tests/tools/{path.stem}" for path in (COPY / "tests/tools").glob("*.c")]
    targets = [test] if is_unit(test) else ["ecu/ecu", "adl/adl", *tools]
    done = subprocess.run(["scripts/build", *targets], cwd=COPY, capture_output=True, text=True)
    return done.stderr or "the build failed" if done.returncode else ""


def end_leftovers() -> None:
    """A program with a guard switched off may never end, and it outlives its test."""
    for program in Path("/proc").glob("[0-9]*/exe"):
        with contextlib.suppress(OSError):
            if program.readlink().is_relative_to(COPY):
                os.kill(int(program.parent.name), signal.SIGKILL)


def run_test(test: str) -> str:
    """Returns "passes", "fails", or what kept the test from running."""
    if is_unit(test):
        test = f"tests/test_programs.py::test_unit[{Path(test).name}]"
    done = subprocess.run(["timeout", str(TEST_SECONDS), sys.executable, "-m", "pytest", "-q", "-x",
                           test], cwd=COPY, capture_output=True, text=True, errors="replace")
    end_leftovers()
    last = (done.stdout.splitlines() or [""])[-1]
    if done.returncode == PYTEST_TESTS_FAILED:
        return "fails"
    if done.returncode == 0 and not last.startswith("0 passed"):
        return "passes"
    return f"did not run to its end (status {done.returncode}: {last})"


@functools.cache
def check_with_guards_on(test: str) -> str:
    outcome = build(test) or run_test(test)
    return "" if outcome == "passes" else f"with the guard on, the test {outcome}"


def check_with_guard_off(guard: Guard) -> str:
    path = COPY / guard.file
    original = path.read_text()
    if original.count(guard.on) != 1:
        return f"its text stands {original.count(guard.on)} times in {guard.file}"
    path.write_text(original.replace(guard.on, guard.off))
    try:
        complaint = build(guard.test)
        if complaint:
            return f"with the guard off, it does not compile:\n{complaint}"
        outcome = run_test(guard.test)
    finally:
        path.write_text(original)
    return "" if outcome == "fails" else f"with the guard off, the test {outcome}"


def main(words: list[str]) -> int:
    guards = [guard for guard in read_guards()
              if not words or any(word == guard.area or word in guard.name for word in words)]
    update_copy()
    configure_copy()

    # These come first, because they need only one build.
    faults = [check_with_guards_on(guard.test) for guard in guards]
    failed = 0
    for guard, fault in zip(guards, faults):
        fault = fault or check_with_guard_off(guard)
        failed += bool(fault)
        print(f"FAILED  {guard.name}: {fault}" if fault else f"noticed {guard.name}", flush=True)
    print(f"{len(guards) - failed} passed, {failed} failed")
    return 1 if failed or not guards else 0


if __name__ == "__main__":
    sys.exit(main(sys.argv[1:]))
