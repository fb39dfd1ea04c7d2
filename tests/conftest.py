"""Fixtures for every test, and the closing line."""
import os

import pytest

from harness import BUILD, SHARED, Program
from terminal import Terminal


@pytest.fixture(autouse=True)
def home(tmp_path, monkeypatch):
    """Each test runs in an empty folder with its own data, and never on the local machine."""
    monkeypatch.chdir(tmp_path)
    for name in ("EISAUTILS_DB", "NO_COLOR", "COLUMNS", "LINES", "TMUX"):
        monkeypatch.delenv(name, raising=False)
    monkeypatch.setenv("XDG_DATA_HOME", str(tmp_path / "data"))
    monkeypatch.setenv("EISAUTILS_MACHINE", "demo")
    monkeypatch.setenv("LC_ALL", "C.UTF-8")
    # A sanitizer's own status must not pass for one of ours.
    monkeypatch.setenv("ASAN_OPTIONS", "exitcode=99")
    monkeypatch.setenv("UBSAN_OPTIONS", "exitcode=99:print_stacktrace=1")
    monkeypatch.setenv("PATH", f"{BUILD}/ecu:{BUILD}/adl:{os.environ['PATH']}:/usr/sbin:/sbin")
    return tmp_path


@pytest.fixture
def ecu():
    return Program("ecu")


@pytest.fixture
def adl():
    return Program("adl")


@pytest.fixture
def machine(tmp_path, monkeypatch):
    """machine('<board .../>') writes a machine file, makes it the default, and returns its path."""
    def write(boards, name="bench"):
        path = tmp_path / f"{name}.xml"
        path.write_text(f'<machine name="{name}">\n{boards}\n</machine>\n')
        monkeypatch.setenv("EISAUTILS_MACHINE", str(path))
        return path
    return write


@pytest.fixture
def terminal(home):
    """terminal("ecu") runs a shell command in a pseudo-terminal, which is closed after the test."""
    opened = []

    def start(command, **options):
        opened.append(Terminal(command, **options))
        return opened[-1]
    yield start
    for each in opened:
        each.close()


@pytest.fixture
def samples():
    """The folder of vendors' files, which are not ours to ship."""
    if not (SHARED / "samples").is_dir():
        pytest.skip("the vendors' samples are not in ../shared/samples")
    return SHARED / "samples"


def pytest_unconfigure(config):
    reporter = config.pluginmanager.get_plugin("terminalreporter")
    if reporter is None or hasattr(config, "workerinput"):
        return
    passed, failed, errors = (
        len(reporter.stats.get(key, [])) for key in ("passed", "failed", "error"))
    print(f"{passed} passed, {failed + errors} failed")
