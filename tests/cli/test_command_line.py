"""What every command shares: options, exit statuses, help, manual pages and completion."""
import json
import re
import shlex
import subprocess

import pytest

from harness import ROOT


@pytest.fixture(params=["ecu", "adl"])
def program(request):
    return request.getfixturevalue(request.param)


def test_version(program):
    version = re.search(r"AC_INIT.*?, \[(.*?)\]", (ROOT / "configure.ac").read_text())[1]
    assert program("--version").stdout == f"{program.path.name} (eisautils) {version}\n"
    assert f"({version})" in (ROOT / "debian/changelog").read_text().splitlines()[0]


def test_every_command_has_help_that_fits(program):
    for command in program.json("help")["commands"]:
        text = program(*command["name"].split(), "--help").stdout
        assert text.startswith(f"Usage: {program.path.name} {command['name']}")
        assert max(map(len, text.splitlines())) <= 80, text
        assert "Examples:" in text or command["name"] in ("shell", "help")


def test_examples_use_options_that_exist(program):
    for command in program.json("help")["commands"]:
        for example in (command["examples"] or "").splitlines():
            words = shlex.split(re.split(r" [|<>] ", example)[0])
            if words[0] == program.path.name:
                assert program.json("--help", *words[1:])["commands"]


def test_the_manual_page_is_sound_and_whole(program):
    done = subprocess.run(["groff", "-man", "-ww", "-Tascii", "-P-cbou"], text=True, check=True,
                          input=program("help", "--man").stdout, capture_output=True)
    assert done.stderr == ""
    for command in program.json("help")["commands"]:
        assert command["name"] in done.stdout


@pytest.mark.parametrize("words, message", [
    (["histroy"], "history"),
    (["history", "--colour"], "--colour"),
    (["history", "--db"], "--db"),
    (["history", "1", "2", "3"], "too many"),
    (["--json"], "a command is missing"),
    ([], "needs a terminal"),
])
def test_wrong_usage(program, words, message):
    assert message in program(*words, status=2).stderr


def test_options_stand_anywhere(ecu, monkeypatch):
    monkeypatch.setenv("EISAUTILS_MACHINE", "missing.xml")
    assert "missing.xml" in ecu("show", status=2).stderr
    first = json.loads(ecu("--json", "-M", "demo", "show", "3").stdout)
    assert first["slots"][0]["slot"] == 3
    assert json.loads(ecu("show", "--machine=demo", "3", "--json").stdout) == first


def test_a_failure_is_a_json_document_too(ecu):
    error = ecu.json("show", "99", status=2)["error"]
    assert error["status"] == 2 and "99" in error["message"]


def test_a_failed_write_to_standard_output_is_an_error(program):
    with open("/dev/full", "w") as full:
        done = subprocess.run([program.path, "help"], stdout=full, stderr=subprocess.PIPE)
    assert done.returncode == 3 and b"standard output" in done.stderr


@pytest.mark.parametrize("words, environment, coloured", [
    ("", "", True), ("--mono", "", False), ("-m", "", False), ("", "NO_COLOR=1", False)])
def test_colour(terminal, words, environment, coloured):
    screen = terminal(f"{environment} ecu show 99 {words}")
    screen.expect_end(2)
    assert ("\033[" in screen.text(styled=True)) == coloured


def completions(line):
    script = (f". {ROOT}/scripts/completion.bash; COMP_LINE={shlex.quote(line)}; "
              f"COMP_POINT={len(line)}; _eisautils {line.split()[0]}; "
              'printf "%s\\n" "${COMPREPLY[@]}"')
    return subprocess.run(["bash", "-c", script], capture_output=True, text=True,
                          check=True).stdout.splitlines()


@pytest.mark.parametrize("line, expected", [
    ("ecu hist", ["history"]),
    ("adl firmware d", ["download"]),
    ("adl format --block-s", ["--block-size"]),
    ("adl firmware download --mode ", ["enhanced", "standard"]),
    ("ecu -M de", ["demo"]),
    ("ecu check my", ["my\\ board.cfg"]),
    ("ecu scsi 3 0 par", ["parity="]),
])
def test_bash_completion(home, line, expected):
    (home / "my board.cfg").touch()
    assert completions(line) == expected
