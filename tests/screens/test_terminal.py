"""What both programs' screens must survive, and that the terminal is always given back."""
import os
import re
import signal

import pytest

FIRST = {"ecu": r"Slot +Kind +ID +Board +State", "adl": r"Adapter +Model +Mode"}


@pytest.fixture(params=FIRST)
def name(request):
    return request.param


def start(terminal, name, before="", after="", **options):
    screen = terminal(f"{before} sh -c 'echo $$ >pid; exec {name} {after}'", **options)
    screen.expect(FIRST[name], r"demo \(simulated\)$")
    return screen


def process():
    with open("pid") as file:
        return int(file.read())


@pytest.mark.parametrize("key", ["C-x", "C-c", "Escape", "q"])
def test_keys_that_leave(terminal, name, key):
    screen = start(terminal, name)
    assert re.search(r"F1 Help +\^X Exit$", screen.text().splitlines()[-1])
    screen.press(key)
    screen.expect_end()


@pytest.mark.parametrize("number", [signal.SIGTERM, signal.SIGHUP, signal.SIGQUIT, signal.SIGABRT])
def test_signals_that_end_it(terminal, name, number):
    screen = start(terminal, name, before="ulimit -c 0;")
    screen.press("F1")
    screen.expect("Ctrl-X +leave the program")
    os.kill(process(), number)
    screen.expect_end(128 + number)


def test_suspend(terminal, name):
    screen = terminal("PS1='ready> ' bash --norc")
    screen.expect("^ready>")
    screen.type(f"{name}\n")
    screen.expect(FIRST[name])
    screen.press("C-z")
    screen.expect("Stopped", "^ready>$")
    assert (screen.state("alternate_on"), screen.state("mouse_any_flag")) == ("0", "0")
    screen.type("fg\n")
    screen.expect(FIRST[name])
    screen.click("F1 Help")
    screen.expect("Ctrl-X +leave the program")


def test_an_unknown_key_is_not_escape(terminal, name):
    screen = start(terminal, name)
    screen.type("\033[99;9q?")
    screen.expect("Ctrl-X +leave the program")


def test_resizing(terminal, name):
    screen = start(terminal, name)
    screen.press("F1")
    screen.resize(30, 8)
    screen.expect("too small")
    screen.press("C-x")  # is not acted on unseen
    screen.resize(1, 1)
    screen.resize(20, 3)
    screen.expect(r"window is too\s+small")
    screen.resize(160, 50)
    screen.expect(r"^.{140,}demo \(simulated\)$", "Ctrl-X +leave the program")
    screen.press("Escape")
    screen.resize(56, 14)
    screen.expect(r"^.{,40}demo \(simulated\)$", r"\^X Exit\n\Z", "> ")
    screen.press("C-x")
    screen.expect_end()


@pytest.mark.parametrize("before, after, coloured", [
    ("", "", True), ("", "--mono", False), ("NO_COLOR=1", "", False),
    ("TERM=vt100", "", False), ("LC_ALL=C", "", True),
    # Or ncurses would call this computer's mouse daemon, through a library that leaks.
    ("TERM=linux NCURSES_GPM_TERMS=none", "", True)])
def test_plainer_terminals(terminal, name, before, after, coloured):
    screen = start(terminal, name, before, after)
    assert bool(re.search(r"\033\[(\d+;)*[34][0-7]m", screen.text(styled=True))) == coloured
    screen.press("Down", "Enter", "F1" if name == "ecu" else "Enter")
    screen.expect("Ctrl-X +leave the program" if name == "ecu" else "Pick the microcode")
    assert "?" not in screen.text()
    screen.press("C-x")
    screen.expect_end()


@pytest.mark.parametrize("kind", ["dumb", "no-such-terminal"])
def test_a_terminal_that_cannot_do_it(home, terminal, name, kind):
    # A newterm() that fails keeps this block, and gives no way to free it.
    (home / "leaks").write_text("leak:new_prescr\n")
    screen = terminal(f"LSAN_OPTIONS=suppressions={home}/leaks TERM={kind} {name}")
    screen.expect(f"TERM={kind}")
    screen.expect_end(2)
