"""adl list, registers and diagnose, on sound and broken boards."""
from pathlib import Path

import pytest

DISK = '<disk id="0" blocks="100"/>'
BOARDS = {
    "enhanced": ('board slot="{slot}" id="ADP0001" configured="enhanced"', "{slot}"),
    "standard": ('board slot="{slot}" id="ADP0400" configured="standard" port="{port}"', "{slot}"),
    **{model: (f'adapter model="{model}" port="{{port}}" dma="{{slot}}"', "{port}")
       for model in ("1540B", "1542B", "1542C", "1542CF", "1542CP", "BT-545S", "BT-542B")},
}


def board(kind, extra="", inside=DISK, slot=5, port="0x330"):
    """Its XML and its address."""
    tag, address = (text.format(slot=slot, port=port) for text in BOARDS[kind])
    return f"<{tag} {extra}>{inside}</{tag.split()[0]}>", address


@pytest.fixture
def fit(machine):
    def install(*args, **options):
        xml, address = board(*args, **options)
        machine(xml)
        return address
    return install


def steps(adl, *args, status):
    return {step["name"]: step for step in adl.json("diagnose", *args, status=status)["steps"]}


def failed(found):
    return [name for name, step in found.items() if step["result"] == "fail"]


def test_list_names_every_board_once(adl, machine):
    machine('<board slot="1" id="ADP0000" configured="enhanced"/>'
            '<board slot="2" id="ADP0400" configured="standard" port="0x334"/>'
            '<board slot="3" id="ADP0002"/><board slot="4" id="DMO1010"/>'
            '<adapter model="1542CF" port="0x330" irq="15" dma="7" scsi-id="6"/>')
    adapters = adl.json("list")["adapters"]
    assert [(a["address"], a["model"], a["mode"]) for a in adapters] == [
        ("1", "AHA-1740", "enhanced"), ("2", "AHA-1744", "standard"),
        ("3", "AHA-1742A", "unconfigured"), ("0x330", "AHA-1542CF", "standard")]
    assert [adapters[3][key] for key in ("irq", "dma", "scsi_id")] == [15, 7, 6]
    assert "`ecu save`" in adl("list").stderr
    assert "`ecu save`" in adl("firmware", "info", 3, status=3).stderr
    assert adl.json("firmware", "info", "334h")["address"] == "2"
    for address, words in [(4, "DMO1010"), (9, "no adapter in slot 9"), (16, "slot from 1 to 15"),
                           ("0x230", "no adapter at port"), ("scsi", "names no adapter")]:
        assert words in adl("registers", address, status=2).stderr


def test_registers_show_what_ecu_stored(adl, ecu, machine):
    machine('<board slot="3" id="ADP0001"/>')
    assert "disabled" in adl("registers", 3).stdout
    ecu("pin", 3, "irq=14", "memory=0xD4000")
    ecu("save", "--yes")
    found = {entry["name"]: entry for entry in adl.json("registers", 3)["registers"]}
    assert (found["INTDEF"]["port"], found["INTDEF"]["value"] & 0x0F) == (0x3CC2, 0b0101)
    assert "IRQ 14, level" in found["INTDEF"]["meaning"]
    assert "D4000h" in found["BIOSADDR"]["meaning"]
    assert steps(adl, 3, status=0)["registers"]["result"] == "pass"

    machine('<board slot="3" id="ADP0002"/>')
    found = steps(adl, 3, status=1)
    assert failed(found) == ["enable", "registers"]
    assert "ADP0001" in found["registers"]["detail"]


@pytest.mark.parametrize("kind", BOARDS)
def test_a_sound_board_passes(adl, fit, kind):
    address = fit(kind, 'variant="wedges"')
    found = steps(adl, address, status=0)
    assert list(found) == ["id", "enable", "mode", "registers", "self-test", "echo", "fifo",
                           "buffer", "firmware", "termination", f"drive {address}:0:0"]
    for name in ("id", "self-test", "echo", "firmware", f"drive {address}:0:0"):
        assert found[name]["result"] == "pass"
    assert found["termination"]["result"] == ("pass" if kind == "1542CP" else "skip")
    assert found["fifo"]["result"] == ("skip" if kind.startswith("BT") else "pass")
    assert ("wrong blocks" in found["mode"]["detail"]) == (kind == "standard")


@pytest.mark.parametrize("kind, extra, step, words", [
    *[("enhanced", f'self-test="{code}"', "self-test", f"code 0{code}h") for code in "1234578"],
    ("enhanced", 'faults="self-test-hangs"', "self-test", "stays busy"),
    ("enhanced", 'faults="id-not-ready"', "id", "never gets ready"),
    ("enhanced", 'faults="bad-fifo"', "fifo", "came back wrong"),
    ("enhanced", 'faults="parity"', "drive 5:0:0", "parity"),
    ("standard", 'self-test="2"', "self-test", "failed its self-test"),
    ("standard", 'faults="bad-echo"', "echo", "came back wrong"),
    ("1542C", 'faults="self-test-hangs"', "self-test", "never ends"),
    ("1542C", 'self-test="2"', "self-test", "failed its self-test"),
    ("1542C", 'faults="bad-fifo"', "fifo", "came back wrong"),
    ("1542CP", 'termination="few"', "termination", "fewer than two"),
    ("1542CP", 'termination="many"', "termination", "more than two"),
])
def test_a_fault_fails_its_own_step(adl, fit, kind, extra, step, words):
    found = steps(adl, fit(kind, extra), status=1)
    assert step in failed(found) and set(failed(found)) <= {step, "id", "buffer"}
    assert words in found[step]["detail"] and found[step]["advice"]
    assert adl.json("history")["jobs"][0]["outcome"] == "bad"


def test_a_self_test_that_needed_a_reset_is_no_plain_pass(adl, fit):
    found = steps(adl, fit("enhanced", 'faults="hardware-failure=1"'), status=0)
    assert found["self-test"]["result"] == "warn"


def test_a_failure_comes_with_the_flash_codes_in_80_columns(adl, fit):
    text = adl("diagnose", fit("enhanced", 'self-test="2"'), status=1).stdout
    assert "2 flashes" in text and "unplug" in text
    assert max(map(len, text.splitlines())) <= 80


def test_finds_a_bad_data_line_and_leaves_the_medium_alone(adl, fit):
    before = bytes(range(256)) * 20
    Path("disk.img").write_bytes(before)
    address = fit("enhanced", inside='<disk id="0" image="disk.img"/>'
                                     '<disk id="1" blocks="10" quirks="bad-buffer"/>')
    assert failed(steps(adl, address, status=1)) == ["drive 5:1:0"]
    assert Path("disk.img").read_bytes() == before


def test_the_board_in_86box_passes_no_test_that_it_did_not_run(adl, fit):
    address = fit("enhanced", 'variant="86box"')
    found = steps(adl, address, status=0)
    assert [found[name]["result"] for name in ("self-test", "fifo", "firmware")] == [
        "skip", "skip", "warn"]
    assert "86Box" in adl("firmware", "info", address, status=3).stderr


@pytest.mark.parametrize("kind", ["enhanced", "standard", "1542CF"])
@pytest.mark.parametrize("fault", ["stuck-busy", "self-test-hangs"])
def test_a_board_that_never_answers(adl, fit, kind, fault):
    address = fit(kind, f'faults="{fault}"')
    assert f"adl diagnose {address}" in adl("firmware", "info", address, status=3).stderr
    assert failed(steps(adl, address, status=1))


@pytest.mark.parametrize("kind", ["enhanced", "1542CF"])
def test_a_lost_machine_is_not_blamed_on_the_board(adl, fit, kind):
    address = fit(kind)
    assert {adl("-M", f"faulty:seed={seed},lost={seed * 25}:bench.xml", "diagnose", address,
                status=None).returncode for seed in range(1, 9)} in ({3}, {0, 3})


@pytest.mark.parametrize("first, second", [
    ("enhanced", "enhanced"), ("enhanced", "standard"), ("standard", "1542CP"), ("1542B", "1542C")])
def test_link(adl, machine, first, second):
    def connect(near, far, inside=""):
        (one, a), (other, b) = (board(first, near, inside),
                                board(second, far, "", slot=6, port="0x334"))
        machine(one + other, name=f"link{len(near + far + inside)}")
        return a, "--link", b

    a, _, b = connect('cable="A"', 'cable="A" scsi-id="6"')
    found = steps(adl, a, "--link", b, status=0)
    assert found[f"link {a}>{b}"]["result"] == found[f"link {b}>{a}"]["result"] == "pass"
    adl("diagnose", a, "--link", a, status=2)
    assert "nothing answers" in adl("diagnose", *connect("", 'scsi-id="6"'), status=1).stdout
    assert "both adapters" in adl("diagnose", *connect("", ""), status=1).stdout
    adl("diagnose", *connect('cable="A" faults="parity=4-"', 'cable="A" scsi-id="6"'), status=1)

    # SEND has the opcode of WRITE(6).
    Path("disk.img").write_bytes(bytes(1 << 20))
    apart = connect("", 'scsi-id="6"', '<disk id="6" image="disk.img"/>')
    assert "another device" in adl("diagnose", *apart, status=1).stdout
    assert Path("disk.img").read_bytes() == bytes(1 << 20)


def test_warns_before_writing_through_standard_mode(adl, fit):
    for kind in ("standard", "enhanced", "1542CF"):
        warning = " ".join(adl("wipe", f"{fit(kind)}:0", status=4).stderr.split())
        assert ("wrong blocks" in warning) == (kind == "standard")
