"""`adl diagnose` on a sound board that lacks a command."""
import pytest

DISK = '<disk id="0" blocks="4096"/>'


def isa(model, variant, more=""):
    return f'<adapter model="{model}" port="0x330" variant="{variant}" {more}>{DISK}</adapter>'


def eisa(mode, variant):
    port = 'port="0x330"' if mode == "standard" else ""
    return (f'<board slot="3" id="ADP0001" configured="{mode}" {port} variant="{variant}">'
            f'{DISK}</board>')


def steps_of(result):
    return {step["name"]: step for step in result["steps"]}


@pytest.mark.parametrize("wedges", ["", " wedges"])
@pytest.mark.parametrize("make, kind, variant, step, command", [
    (isa, "1542B", "86box", "fifo", "1Ch"),
    (isa, "1542CF", "86box", "fifo", "1Ch"),
    (isa, "1542CF", "rejects=1D", "fifo", "1Dh"),
    (isa, "1542CF", "rejects=1A", "buffer", "1Ah"),
    (isa, "1542CF", "rejects=1F", "echo", "1Fh"),
    (isa, "1542CP", "rejects=0D", "firmware", "0Dh"),
    (isa, "1542CP", "rejects=2C", "termination", "2Ch"),
    (eisa, "standard", "rejects=1B", "buffer", "1Bh"),
    (eisa, "standard", "rejects=04", "firmware", "04h"),
    (eisa, "standard", "rejects=11", "firmware", "11h"),
    (eisa, "enhanced", "rejects=0005", "self-test", "0005h"),
    (eisa, "enhanced", "rejects=0000", "echo", "0000h"),
    (eisa, "enhanced", "rejects=1005", "fifo", "1005h"),
    (eisa, "enhanced", "rejects=000A", "firmware", "000Ah"),
])
def test_a_rejected_command_costs_only_its_own_step(adl, machine, make, kind, variant, step,
                                                    command, wedges):
    address = "0x330" if make is isa else "3"
    machine(make(kind, ""))
    sound = steps_of(adl.json("diagnose", address))
    machine(make(kind, variant + wedges))
    result = adl.json("diagnose", address)
    steps = steps_of(result)
    assert result["passed"] and "led" not in result
    lacking = steps.pop(step)
    assert lacking["result"] == "skip" and lacking["advice"] is None
    assert "not supported" in lacking["detail"] and command in lacking["detail"]
    assert ("SCSI bus" in lacking["detail"]) == (make is isa and bool(wedges))
    assert {name: each["result"] for name, each in steps.items()} == {
        name: each["result"] for name, each in sound.items() if name != step}
    assert steps[f"drive {address}:0:0"]["result"] == "pass"


@pytest.mark.parametrize("wedges", ["", " wedges"])
@pytest.mark.parametrize("make, kind, command, step", [
    (isa, "1542CF", "04", "id"),
    (isa, "BT-545S", "0B", "id"),
    (isa, "1542B", "01", "mailboxes"),
    (isa, "1542CP", "29", "mailboxes"),
    (eisa, "standard", "01", "mailboxes"),
])
def test_lacking_a_needed_command_is_a_failure_but_no_damage(adl, machine, make, kind, command,
                                                             step, wedges):
    address = "0x330" if make is isa else "3"
    machine(make(kind, f"rejects={command}{wedges}"))
    result = adl.json("diagnose", address, status=1)
    steps = steps_of(result)
    assert [name for name in steps if steps[name]["result"] == "fail"] == [step]
    assert f"rejects command {command}h" in steps[step]["detail"] and "led" not in result
    assert steps["drives"]["result"] == "skip"
    if step == "mailboxes" and not wedges:
        assert {steps[name]["result"] for name in ("echo", "fifo", "firmware")} == {"pass"}
    assert f"command {command}h" in adl("info", f"{address}:0", status=3).stderr


def test_firmware_info_can_do_without_the_checksum_but_not_the_revision(adl, machine):
    machine(eisa("standard", "rejects=11"))
    assert adl.json("firmware", "info", 3)["checksum"] is None
    machine(eisa("standard", "rejects=04"))
    assert "rejected command 04h" in adl("firmware", "info", 3, status=3).stderr


def test_a_fault_after_a_rejected_command_is_still_found(adl, machine):
    machine(isa("1542CF", "86box", 'faults="bad-fifo"'))
    steps = steps_of(adl.json("diagnose", "0x330", status=1))
    assert (steps["fifo"]["result"], steps["buffer"]["result"]) == ("skip", "fail")


@pytest.mark.parametrize("board, address", [
    (isa("1542B", "rejects=28 rejects=29"), "0x330"),
    (eisa("standard", "86box rejects=10"), "3"),
])
def test_a_board_starts_without_the_commands_that_it_can_do_without(adl, machine, board, address):
    machine(board)
    assert steps_of(adl.json("diagnose", address))[f"drive {address}:0:0"]["result"] == "pass"


@pytest.mark.parametrize("first, second, lacking", [
    ("", "rejects=0C", "link 3>0x330"),
    ("", "rejects=0C wedges", "link 3>0x330"),
    ("rejects=000A", "", "link 0x330>3"),
    ("rejects=0010", "", "link 0x330>3"),
])
def test_a_link_is_tested_the_other_way(adl, machine, first, second, lacking):
    machine(f'<board slot="3" id="ADP0001" configured="enhanced" cable="A" variant="{first}"/>'
            f'<adapter model="1542CF" port="0x330" scsi-id="6" cable="A" variant="{second}"/>')
    steps = steps_of(adl.json("diagnose", 3, "--link", "0x330"))
    other, = (name for name in steps if name.startswith("link") and name != lacking)
    assert (steps[lacking]["result"], steps[other]["result"]) == ("skip", "pass")
    assert "not supported" in steps[lacking]["detail"]


@pytest.mark.parametrize("board, address, command", [
    (isa("1542CP", "rejects=02"), "0x330", "02h"),
    (isa("BT-542B", "rejects=02 wedges"), "0x330", "02h"),
    (eisa("standard", "rejects=02"), "3", "02h"),
    (eisa("enhanced", "rejects=0001"), "3", "0001h"),
])
def test_a_board_that_starts_no_scsi_command_is_not_blamed_on_its_cable(adl, machine, board,
                                                                        address, command):
    machine(board)
    result = adl.json("diagnose", address, status=1)
    failed, = (step for step in result["steps"] if step["result"] == "fail")
    assert f"rejected command {command}" in failed["detail"] and "led" not in result
    assert "cable" not in failed["advice"]
    assert f"rejected command {command}" in adl("inventory", status=3).stderr
    drives = adl.json("drives")
    assert f"rejected command {command}" in drives["warnings"][0]
    assert f"adapter {address} may have disks that are unknown" in drives["notes"]
