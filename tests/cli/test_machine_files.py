"""Machine files, what a simulated machine remembers, the demo, and the faulty: wrapper."""
import fcntl
import os
import random
import shutil
import subprocess
from pathlib import Path

import pytest

from harness import ROOT

ADAPTER = '<board slot="3" id="ADP0001" configured="enhanced">{}</board>'
RECORD = '<record slot="2">633A0101 0003 0000 0300 0100 00 0000 0000</record>'


def adapters(adl, *args):
    return {found["address"]: found for found in adl.json("list", *args)["adapters"]}


def contents(folder):
    return {path.name: path.read_bytes() for path in folder.iterdir() if path.name != "lock"}


@pytest.mark.parametrize("text, words", [
    ('<board id="ADP0001"/>', "needs a slot"),
    ('<board slot="16" id="ADP0001"/>', "from 0 to 15"),
    ('<board slot="1"/>', "three letters and four hex digits"),
    ('<board slot="1" id="ADP001"/>', "three letters and four hex digits"),
    ('<board slot="0" id="ADP0001"/>', "slot 0 is the system board"),
    ('<board slot="1" id="TCM5090"/><board slot="1" id="ADP0001"/>', "already holds TCM5090"),
    ('<board slot="1" id="TCM5090"><disk id="0"/></board>', "can hold drives"),
    ('<board slot="1" id="TCM5090" colour="red"/>', 'no attribute "colour"'),
    ('<board slot="1" id="ADP0001" irq="10"/>', "has no jumpers"),
    ('<board slot="1" id="ADP0001" configured="yes"/>', "enhanced or standard"),
    ('<board slot="1" id="ADP0001"><floppy/></board>', "cannot hold <floppy>"),
    ('<disk id="0"/>', "belongs inside"),
    ("<slot/>", "cannot hold <slot>"),
    ("<adapter/>", "1542CF"),
    ('<adapter model="1542C" port="330"/>', "0x330"),
    ('<adapter model="1542C" irq="13"/>', "9 10 11 12 14 15"),
    ('<adapter model="1542C" port="330h"/><adapter model="1542B" port="0x330"/>', "port 0x330"),
    ('<adapter model="1542C"/>' * 7, "limit of 6"),
    ('<adapter model="BT-545S" locked="yes"/>', "no mailbox lock"),
    ('<adapter model="1542C" faults="stuck"/>', "stuck-busy"),
    ('<adapter model="1542C" faults="parity=0"/>', "cannot tell when"),
    ('<adapter model="1542C" faults="parity=101%"/>', "cannot tell when"),
    ('<adapter model="1542C" faults="blank-eeprom=2"/>', "always there"),
    ('<adapter model="1542C" variant="parity"/>', "not a variant"),
    ('<adapter model="1542C" cable="a"><disk id="0"/></adapter>'
     '<adapter model="1542B" cable="a"><disk id="0"/></adapter>', "another drive on this cable"),
    ('<record slot="2">633A010</record>', "pairs of hex digits"),
    ('<record slot="2">633A0101 0003 0000 0900 01</record>', "cut short"),
    (RECORD * 2, "already has a record"),
    ("<ata/>" * 5, "already taken"),
    ('<ata heads="0"/>', "at least 1"),
])
def test_a_mistake_is_named_and_leaves_nothing(adl, machine, text, words):
    path = machine(text)
    message = adl("list", status=2).stderr
    assert f"{path}:2: " in message and words in message
    assert not Path(f"{path}.state").exists()


@pytest.mark.parametrize("data, words", [
    (b"", "empty"),
    (bytes(range(256)), "m.xml"),
    (b"<machine><board slot=", "m.xml:1:"),
    (b"<overlay/>", "expected <machine>"),
    (b'<!DOCTYPE m [<!ENTITY e SYSTEM "m.xml">]><machine name="&e;"/>', "DOCTYPE"),
    (b'<machine eisa="no"><board slot="1" id="ADP0001"/></machine>', 'eisa="no"'),
    (f'<machine nvram="16">{RECORD}</machine>'.encode(), "limit of 16 bytes"),
    (b"<machine>" + b" " * 2**20 + b"</machine>", "limit"),
], ids=range(8))
def test_a_file_that_is_no_machine(adl, data, words):
    Path("m.xml").write_bytes(data)
    assert words in adl("-M", "m.xml", "list", status=2).stderr


@pytest.mark.parametrize("encoding, end", [("utf-8-sig", "\r\n"), ("utf-16", "\r"),
                                           ("cp437", " \n")])
def test_files_as_people_save_them(adl, encoding, end):
    text = '<MACHINE Name="Büro">\n<Adapter MODEL="aha-1542cf" Port="334h"/>\n</MACHINE>'
    Path("M.XML").write_bytes(text.replace("\n", end).encode(encoding))
    listing = adl.json("-M", "M.XML", "list")
    assert listing["machine"] == "Büro"
    assert [(a["address"], a["model"]) for a in listing["adapters"]] == [("0x334", "AHA-1542CF")]


def test_images_are_found_beside_the_file_which_is_never_rewritten(adl, home):
    (home / "far").mkdir()
    (home / "far/disk.img").write_bytes(b"\xFF" * 4096)
    text = "<machine>" + ADAPTER.format('<disk id="0" image="disk.img"/>') + "</machine>"
    (home / "far/pc.xml").write_text(text)
    adl("-M", "far/pc.xml", "wipe", "3:0", "--yes")
    assert (home / "far/disk.img").read_bytes()[:512] == bytes(512)
    assert (home / "far/pc.xml").read_text() == text


def test_a_board_is_off_until_it_is_saved(ecu, adl, machine):
    machine('<board slot="3" id="ADP0001"><disk id="0" quirks="needs-start"/></board>')
    assert "ecu save" in adl("inventory", status=3).stderr
    ecu("set", 3, "SCSI ID=5")
    ecu("save", "--yes")
    assert adapters(adl)["3"]["scsi_id"] == 5
    machine('<board slot="3" id="ADP0002"/>')
    assert "ecu save" in adl("inventory", status=3).stderr


def test_scsi_options_reach_the_board_only_through_its_bios(ecu, adl, machine):
    machine('<board slot="3" id="ADP0001"><disk id="0" blocks="4000"/></board>')

    def virtual_time(name):
        ecu("save", "--yes")
        return adl.json("image", "3:0", name)["elapsed_us"]

    usual = virtual_time("usual.img")
    ecu("scsi", 3, 0, "sync=no")
    slow = virtual_time("slow.img")
    ecu("set", 3, "BIOS Address=Disabled")
    assert slow > 1.02 * max(usual, virtual_time("ignored.img"))


def test_an_isa_card_is_jumpered_as_it_was_saved(ecu, adl, machine):
    machine('<board slot="2" id="ADP0100"/><adapter model="1542C" port="0x330"/>')
    assert set(adapters(adl)) == {"0x330", "0x334"}
    ecu("pin", 2, "port=0x230")
    ecu("save", "--yes")
    assert set(adapters(adl)) == {"0x330", "0x230"}


def test_two_adapters_at_one_port_are_named(adl, machine):
    machine('<adapter model="1542C" port="0x330"><disk id="0"/></adapter>'
            '<board slot="4" id="ADP0001" configured="standard"><disk id="0"/></board>')
    assert "slot 4 both answer at port 330h" in adl("wipe", "4:0", "--yes", status=3).stderr


def test_a_shared_cable_shows_its_drives_to_both(adl, machine):
    machine('<adapter model="1542C" cable="a"><disk id="0" vendor="MAKER"/></adapter>'
            '<adapter model="1542B" cable="A" scsi-id="6" dma="6"/>'
            '<adapter model="1542B" dma="7"/>')
    assert sorted((d["address"], d["vendor"]) for d in adl.json("inventory")["devices"]) == [
        ("0x330:0:0", "MAKER"), ("0x334:0:0", "MAKER")]


@pytest.fixture
def kept(home):
    """The state of a machine that was left by format 1."""
    shutil.copy(ROOT / "tests/formats/1/machine.xml", home)
    return shutil.copytree(ROOT / "tests/formats/1/machine.xml.state", home / "machine.xml.state")


def test_format_1_opens_and_looking_changes_nothing(adl, kept):
    before = contents(kept)
    found = adapters(adl, "-M", "machine.xml")
    assert (found["3"]["scsi_id"], found["0x334"]["irq"]) == (5, 15)
    assert adl.json("-M", "machine.xml", "firmware", "info", 3)["checksum"] == "000A"
    adl("-M", "machine.xml", "inventory")
    assert contents(kept) == before


@pytest.mark.parametrize("version, words", [("eisautils machine state 2\n", "format 2"),
                                            ("", "damaged")])
def test_other_state_is_left_alone(ecu, kept, version, words):
    (kept / "version").write_text(version)
    before = contents(kept)
    message = ecu("-M", "machine.xml", "save", "--yes", status=3).stderr
    assert str(kept) in message and words in message
    assert contents(kept) == before


def test_a_damaged_nvram_is_a_corrupt_store(adl, kept):
    image = bytearray((kept / "system.nvram").read_bytes())
    image[len(image) // 2] ^= 1
    (kept / "system.nvram").write_bytes(image)
    assert "not configured" in adl("-M", "machine.xml", "firmware", "info", 3, status=3).stderr


def test_a_second_program_is_told_who_has_the_machine(ecu, adl, machine):
    """The first has far more to say than its pipe will hold, and so stays until it is read."""
    machine(ADAPTER.format('<disk id="0" blocks="9000" bad="%s"/>' %
                           " ".join(map(str, range(0, 9000, 4)))))
    reader, writer = os.pipe()
    fcntl.fcntl(writer, fcntl.F_SETPIPE_SZ, 4096)
    with subprocess.Popen([adl.path, "--json", "scan", "3:0"], stdout=writer) as first:
        os.close(writer)
        with open(reader, "rb", buffering=0) as pipe:
            pipe.read(1)
            message = ecu("show", status=4).stderr
            pipe.readall()
    assert f"adl (process {first.pid})" in message
    ecu("show")


def test_the_demo_is_ready_and_remembers(adl, home):
    folder = home / "data/eisautils/demo"
    devices = adl.json("inventory")["devices"]
    assert {device["type"] for device in devices} == {"disk", "tape", "cdrom"}
    assert adl.json("scan", "3:1", status=1)["bad"] == [[100, 100], [2000, 2003], [31337, 31337]]
    lines = (folder / "made-up.hex").read_text().split()
    checksum = "%04X" % (sum(sum(bytes.fromhex(line[9:-2])) for line in lines) & 0xFFFF)
    adl("firmware", "download", 3, folder / "made-up.hex", "--mode", "enhanced", "--checksum",
        checksum, "--program", "--yes")
    assert (folder / "boot.img").read_bytes()[510:512] == b"\x55\xAA"
    adl("wipe", "3:0", "--yes")
    (folder / "demo.xml").write_text("spoilt")
    assert adl.json("firmware", "info", 3)["checksum"] == checksum
    assert (folder / "boot.img").read_bytes()[:512] == bytes(512)


@pytest.mark.parametrize("spec, status", [("faulty:demo", 2), ("faulty:lose=2:demo", 2),
                                          ("faulty:lost=x:demo", 2), ("faulty::none.xml", 2),
                                          ("faulty:lost=1:demo", 3), ("faulty:seed=1:demo", 0)])
def test_the_wrapper_reads_its_settings(adl, spec, status):
    adl("-M", spec, "inventory", status=status)


@pytest.mark.parametrize("element", [ADAPTER, '<adapter model="1542CF">{}</adapter>'])
def test_wrapped_runs_repeat_and_end_right_or_with_an_error(adl, machine, home, element):
    data = random.Random(5).randbytes(300 * 512)
    (home / "disk.img").write_bytes(data)
    path = machine(element.format('<disk id="0" image="disk.img"/>'))
    device = "3:0" if element == ADAPTER else "0x330:0"

    def run(seed, name):
        done = adl("-M", f"faulty:seed={seed},lost=60,stall=25,late=5,float=200:{path}", "image",
                   device, name, status=None)
        assert done.returncode in (0, 3) and "violation" not in done.stderr, (seed, done.stderr)
        assert done.stderr if done.returncode else (home / name).read_bytes() == data
        return done.returncode

    outcomes = [run(seed, f"{seed}.img") for seed in range(16)]
    assert set(outcomes) == {0, 3}
    assert [run(seed, f"again{seed}.img") for seed in range(4)] == outcomes[:4]
