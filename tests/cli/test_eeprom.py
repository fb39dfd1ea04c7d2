"""adl eeprom, against what Adaptec's SCSISelect and microcode do."""
import csv
import json
import re
from pathlib import Path

import pytest

MODELS = ["1542C", "1542CF", "1542CP"]
FACTORY_CP = bytes.fromhex("2F52BE000B04E5" + "00" * 7 + "07" * 8 + "00" * 8 + "41AC")

# A part of the name of each setting in SCSISelect: its key, and its values where they differ.
FLAG = {"Enabled": "yes", "Disabled": "no"}
SETTINGS = {
    "(IRQ) Channel": ("irq", {}),
    "DMA Channel": ("dma", {}),
    "SCSI ID": ("scsi-id", {}),
    "Parity": ("parity", FLAG),
    "Transfer Rate": ("dma-speed", {f"{shown} MB/sec": f"{float(shown):g}"
                                    for shown in ("3.3", "5.0", "5.7", "6.7", "8.0", "10.")}),
    "Termination": ("termination", {**FLAG, "Automatic": "auto"}),
    "Sync Negotiation": ("sync", {}),
    "FAST SCSI": ("rate", {"yes": "10", "no": "5"}),
    "Disconnection": ("disconnect", {}),
    "Start Unit": ("start", {}),
    "Ignore in BIOS Scan": ("bios", {"yes": "no", "no": "hd"}),
    "Include in BIOS Scan": ("bios", {"yes": "hd"}),
    "Floppy Controller": ("floppy-port", {"3F0h-3F7h": "3F0h", "370h-377h": "370h"}),
    "Reset SCSI Bus": ("reset-bus", FLAG),
    "SCAM": ("scam", FLAG),
    "IRQ 9 and DMA 0": ("pnp-irq9-dma0", FLAG),
    "Reserves BIOS Space": ("bios-enabled", FLAG),
    "INT 19h": ("boot", FLAG),
    "Translation": ("extended", FLAG),
    "Removable": ("removable", {**FLAG, "All Disks": "yes", "Boot Only": "boot"}),
    "Dynamically": ("dynamic-scan", FLAG),
    "More Than 2": ("more-drives", FLAG),
    "INT 13h": ("int13-extensions", FLAG),
    "CD-ROMs": ("bootable-cd", FLAG),
    "Seek": ("immediate-seek", FLAG),
    "CtrlA": ("prompt", FLAG),
}


@pytest.fixture
def fit(machine):
    return lambda model, extra="": machine(
        f'<adapter model="{model}" port="0x330" {extra}><disk id="0" blocks="100"/></adapter>')


def with_checksum(settings):
    """As the microcode completes the bytes: a signature, and the sum of all before the last."""
    signed = bytes(settings[:30]) + b"\x41"
    return signed + bytes([sum(signed) % 256])


def in_json(value):
    if value in ("yes", "no"):
        return value == "yes"
    if value.endswith("h"):
        return int(value[:-1], 16)
    return json.loads(value) if value[0].isdigit() else value


@pytest.mark.parametrize("model, count", zip(MODELS, (54, 66, 69)))
def test_every_change_in_scsiselect_in_both_directions(adl, fit, samples, model, count):
    with open(samples / "scsiselect.tsv") as file:
        rows = [row for row in csv.DictReader(file, delimiter="\t", quoting=csv.QUOTE_NONE)
                if row["card"] == f"AHA-{model}"]
    assert len(rows) == count
    fit(model)
    script, expected = [], []
    for row in rows:
        (key, values), = (ours for name, ours in SETTINGS.items() if name in row["setting"])
        scsi_id = "".join(re.findall(r"#(\d)", row["setting"]))
        old, new = (values.get(row[side], row[side]) for side in ("from", "to"))
        Path(row["before"]).write_bytes(bytes.fromhex(row["before"]))
        for words, value, side in ((f"--restore {row['before']}", old, "before"),
                                   (f"{scsi_id} {key}={new}", new, "after"),
                                   (f"{scsi_id} {key}={old}", old, "before")):
            script.append(f"eeprom 0x330 {words} --yes --json\n")
            expected.append((key, scsi_id, value, with_checksum(bytes.fromhex(row[side]))))
    done = adl("shell", input="".join(script))
    results = json.loads("[" + done.stdout.replace("}\n{", "},{") + "]")
    assert len(results) == len(expected)
    assert "unconfirmed" not in done.stderr.partition("\n")[2]  # the first restore aside
    for line, result, (key, scsi_id, value, stored) in zip(script, results, expected):
        shown = result["devices"][int(scsi_id)] if scsi_id else result["settings"]
        assert shown[key] == (value if key == "bios" else in_json(value)), line
        assert bytes.fromhex(result["bytes"]) == stored, line


def test_a_new_1542cp(adl, fit):
    fit("1542CP")
    result = adl.json("eeprom", "0x330")
    assert bytes.fromhex(result["bytes"]) == FACTORY_CP
    assert (result["settings"]["termination"], result["settings"]["removable"]) == ("auto", "boot")
    assert adl.json("eeprom", "0x330", 2, "sync=no", "--yes")["bytes"].upper().endswith("41AB")


def test_automatic_termination_overrides_the_other_bit(adl, fit):
    fit("1542CP")
    Path("both").write_bytes(FACTORY_CP[:6] + b"\xE7" + FACTORY_CP[7:])
    settings = adl.json("eeprom", "0x330", "--restore", "both", "-y")["settings"]
    assert settings["termination"] == "auto"
    assert not adl.json("eeprom", "0x330", "termination=Automatic")["changed"]
    assert adl.json("eeprom", "0x330", "termination=on", "-y")["bytes"][12:14] == "67"


def test_a_backup_that_differs_only_in_its_checksum_changes_nothing(adl, fit):
    fit("1542CP")
    Path("old").write_bytes(FACTORY_CP[:30] + bytes(2))
    result = adl.json("eeprom", "0x330", "--restore", "old")
    assert not result["changed"] and bytes.fromhex(result["bytes"]) == FACTORY_CP


def test_a_state_file_with_a_wrong_checksum_keeps_its_settings(adl, fit):
    state = Path(f"{fit('1542CP')}.state")
    state.mkdir()
    (state / "port330.eeprom").write_bytes(b"\x03" + FACTORY_CP[1:31] + b"\x06")
    assert adl.json("eeprom", "0x330")["settings"]["scsi-id"] == 3


@pytest.mark.parametrize("model, word, said", [
    ("1542C", "bootable-cd=yes", "only the CF or CP"), ("1542CF", "scam=yes", "only the CP"),
    ("1542CP", "floppy-port=370h", "only the CF"), ("1542CF", "termination=auto", "no, yes"),
    ("1542C", "removable=boot", "no, yes"), ("1542CP", "dma=no", "0, 5, 6, 7")])
def test_a_setting_of_another_model_is_refused(adl, fit, model, word, said):
    fit(model)
    assert said in adl("eeprom", "0x330", word, "--yes", status=2).stderr


def test_the_question_says_what_changes_at_once_and_what_is_unconfirmed(adl, fit):
    fit("1542CF")
    for word, said in (("scsi-id=6", "ID at once"), ("dma=6", "channel at once"),
                       ("termination=no", "changes at once"), ("bus-on=7", "unconfirmed")):
        assert said in " ".join(adl("eeprom", "0x330", word, status=4).stderr.split())
    assert "at once" not in adl("eeprom", "0x330", "extended=yes", status=4).stderr


def test_the_board_is_driven_with_its_new_settings_before_a_restart(adl, fit):
    fit("1542CP")
    done = adl("shell", input="inventory\neeprom 0x330 dma=7 scsi-id=5 -y\nscan 0x330:0\nlist\n")
    assert re.search(r"1542CP +standard +5 +11 +7", done.stdout)


@pytest.mark.parametrize("model, checksum",
                         [("1542CP", "17C9"), ("1542B", None), ("BT-542B", None)])
def test_firmware_info_gives_the_label_where_the_board_can(adl, fit, model, checksum):
    fit(model)
    done = adl("shell", input="firmware info 0x330 --json\nscan 0x330:0\n")
    assert json.JSONDecoder().raw_decode(done.stdout)[0]["checksum"] == checksum
    assert "order of the bytes" not in adl("firmware", "info", "0x330").stdout


def eeprom_bytes(adl):
    return bytearray.fromhex(adl.json("eeprom", "0x330")["bytes"])


@pytest.mark.parametrize("kind", ["1542C", "1542CF", "1542CP"])
def test_eeprom_changes_only_the_bits_named(adl, fit, kind):
    fit(kind)
    wanted = eeprom_bytes(adl)
    wanted[0x07:0x0E] = b"unknown"
    wanted[0x10] = 0xE3
    Path("odd.bin").write_bytes(wanted)
    adl("eeprom", "0x330", "--restore", "odd.bin", "--yes")

    result = adl.json("eeprom", "0x330", "IRQ=14", "parity=off", 2, "sync=no", "bios=no", "rate=10",
                      "all", "start=yes", "--yes")
    assert Path(result["backup"]).read_bytes() == with_checksum(wanted)
    assert result["devices"][2] == {"id": 2, "sync": False, "disconnect": True, "start": True,
                                    "bios": "no", "rate": 10}
    wanted[0x01] = wanted[0x01] & 0xF8 | 0b101
    wanted[0x06] &= 0xFE
    wanted[0x10] = 0xF6
    wanted[0x0E:0x16] = bytes(byte | 0x08 for byte in wanted[0x0E:0x16])
    assert eeprom_bytes(adl) == with_checksum(wanted)
    assert adl.json("list")["adapters"][0]["irq"] == 14


def test_eeprom_refusals_change_nothing(adl, fit, machine):
    fit("1542CF")
    before = eeprom_bytes(adl)
    Path("taken").write_text("mine")
    adl("eeprom", "0x330", "irq=15", status=4)
    adl("eeprom", "0x330", "irq=15", "--yes", "--backup", "taken", status=4)
    for words in ("irq=13", "irq=", "sync=no", "2 irq=10", "8 sync=no", "2 bios=fr", "colour=red",
                  "bus-on=16", "--restore taken"):
        adl("eeprom", "0x330", *words.split(), "--yes", status=2)
    assert eeprom_bytes(adl) == before and Path("taken").read_text() == "mine"

    fit("1542CF", 'faults="eeprom-not-written"')
    assert "put back" in adl("eeprom", "0x330", "irq=15", "--yes", status=3).stderr
    fit("1542B", 'variant="wedges"')
    assert "jumpers" in adl("eeprom", "0x330", status=2).stderr
    machine('<board slot="5" id="ADP0400" configured="standard" port="0x330"/>')
    assert "ecu scsi" in adl("eeprom", 5, status=2).stderr


def test_a_port_is_taken_as_the_json_gives_it(adl, fit):
    fit("1542CF")
    result = adl.json("eeprom", "0x330", "floppy-port=880", "--yes")
    assert result["settings"]["floppy-port"] == 0x370


def test_backups_from_two_databases_do_not_clash(adl, fit):
    fit("1542CF")
    backups = {adl.json("--db", f"{irq}.db", "eeprom", "0x330", f"irq={irq}", "--yes")["backup"]
               for irq in (9, 10, 12, 14)}
    assert len(backups) == 4
