"""The shell: scripts on standard input, and editing at a terminal."""
import json
import subprocess

import pytest

SCRIPT = "# a comment\npin 3 irq=15\n\necu scsi 3 2 parity=no\n"


def holds_the_edits(ecu):
    irqs = [irq for each in ecu.json("show", "3")["slots"][0]["functions"] for irq in each["irqs"]]
    return irqs == [15] and ecu.json("scsi", "3")["devices"][2]["parity"] in ("no", False)


@pytest.mark.parametrize("saved", [
    SCRIPT.encode(),
    SCRIPT.rstrip().encode(),
    SCRIPT.replace("\n", " \t\r\n").encode() + b"\x1a",
    SCRIPT.replace("\n", "\r").encode(),
    SCRIPT.upper().encode(),
    SCRIPT.encode("utf-8-sig"),
    SCRIPT.replace("\n", "\r\n").encode("utf-16"),
    SCRIPT.encode("utf-16-be"),
], ids=range(8))
def test_a_script_as_people_save_it(ecu, saved):
    subprocess.run([ecu.path, "shell"], input=saved, check=True, capture_output=True)
    assert holds_the_edits(ecu)


def test_a_script_stops_at_its_first_error(ecu):
    done = ecu("shell", input="show 3\npin 3 irq=4\n" + SCRIPT, status=2)
    assert "stopped at line 2" in done.stderr
    assert ecu.json("diff")["changes"] == []


def test_a_script_cannot_answer_a_confirmation(adl):
    assert "--yes" in adl("shell", input="wipe 3:0\n3:0:0\n", status=4).stderr


def test_json_is_a_document_on_each_line(adl):
    lines = adl("--json", "shell", input="list\ninventory\n").stdout.splitlines()
    assert ["adapters" in json.loads(lines[0]), "devices" in json.loads(lines[1])] == [True, True]


@pytest.mark.parametrize("script, message", [
    ('set 3 "Host\n', "quote"), ("shell\n", "already"), ("x" * (2 << 20), "limit")], ids=range(3))
def test_bad_scripts(ecu, script, message):
    assert message in ecu("shell", input=script, status=2).stderr


def test_completion_of_slots_functions_and_choices(terminal, ecu):
    shell = terminal("ecu shell", columns=120)
    shell.expect(r"^ecu demo \(simulated\)>")
    shell.type("se\t\t")
    shell.expect(r"^0 +1 +2 +3 ")
    shell.type("3 \"host adapter i\tst\t")
    shell.expect('set 3 "Host Adapter Interface Mode=Standard Mode"')
    shell.type("\nexit\n")
    shell.expect_end()
    assert "Standard Mode" in ecu("show", "3").stdout


def test_completion_of_devices_and_history(terminal):
    shell = terminal("adl shell", rows=60)
    shell.expect("^adl demo")
    shell.type("inventory\n")
    shell.expect("3:0:0", r"^adl demo \(simulated\)>$")
    shell.type("defects 3:1\t")
    shell.expect("> defects 3:1:0")
    shell.press("C-c")
    shell.expect(r"3:1:0.*\n+adl demo \(simulated\)>$")
    shell.press("C-d")
    shell.expect_end()

    shell = terminal("adl shell")
    shell.expect("^adl demo")
    shell.press("Up")
    shell.expect("> inventory$")


@pytest.mark.parametrize("keys, status", [(["3:0:0", "Enter"], 0), (["yes", "Enter"], 4),
                                          (["C-d"], 4), (["C-c"], 4)])
def test_a_confirmation_wants_the_address(terminal, adl, keys, status):
    shell = terminal("adl wipe 3:0")
    shell.expect("Type 3:0:0 to go ahead")
    shell.press(*keys)
    shell.expect_end(status)
    assert len(adl.json("history", "--kind", "wipe", "--outcome", "ok")["jobs"]) == (status == 0)
