"""ecu dump, on real PCs' stores and on images made from the published layouts."""
from pathlib import Path

import pytest

import stores

CARD = stores.record("XYZ0101", stores.irq_function(10),
                     stores.function(0x20, bytes.fromhex("84883C26C0" "01803C3412")),
                     stores.function(0xC1, b"\x03A\x1bB" b"\x02\xAB\xCD"))
ESCD = stores.escd((3, CARD))


def dump(ecu, data, *options):
    Path("store.bin").write_bytes(data)
    return ecu.json("dump", "store.bin", *options)


def test_all_real_stores_decode(ecu, samples):
    paths = sorted((samples / "escd").glob("*.bin"))
    boards = functions = 0
    for path in paths:
        slots = ecu.json("dump", path)["slots"]
        shown = [(slot["slot"], [{name: function[name] for name, _, _ in stores.LISTS}
                                 for function in slot["functions"]]) for slot in slots]
        assert shown == [(slot, stores.record_resources(record))
                         for slot, record in stores.escd_records(path.read_bytes())]
        boards += len(slots)
        functions += sum(len(slot["functions"]) for slot in slots)
    assert (len(paths), boards, functions) == (47, 275, 1244)


def test_writes_and_free_form_data(ecu):
    [slot] = dump(ecu, ESCD)["slots"]
    assert (slot["slot"], slot["id"]) == (3, "XYZ0101")
    assert slot["writes"] == [{"port": 0x3C88, "width": 1, "value": 0x26, "mask": 0xC0},
                              {"port": 0x3C80, "width": 2, "value": 0x1234, "mask": 0}]
    assert slot["functions"][2]["disabled"] and slot["functions"][2]["data"] == "ABCD"
    text = ecu("dump", "store.bin").stdout
    assert "IRQ 10" in text and "3C88h = 26h, keeping C0h" in text and "\x1b" not in text


def test_attributes(ecu):
    # 16 KiB of 16-bit ROM of type "other" at C8000h; DMA 5, 32-bit, type B; shared port 300h.
    entries = b"\x18\x05\x80\x0C\x00\x10\x00" b"\x05\x28" b"\x40\x00\x03"
    image = stores.escd((3, stores.record("XYZ0101", stores.function(0x1A, entries))))
    memory = "other, ROM, 16-bit, 24 address lines"
    assert dump(ecu, image)["slots"][0]["functions"][0]["attributes"] == {
        "irqs": [], "dmas": ["32-bit, type B timing"], "ports": ["shared"], "memory": [memory]}
    text = ecu("dump", "store.bin").stdout
    assert "DMA 5: 32-bit, type B timing" in text and f"C8000h-CBFFFh: {memory}" in text
    assert "300h shared" in text


def test_escd_in_an_86box_file(ecu):
    store = (b"\x55\xAA".ljust(0x140, b"\0") + ESCD).ljust(8192, b"\0")
    shown = dump(ecu, store + b"EISACFG\2")
    assert (shown["format"], shown["offset"], shown["slots"][0]["id"]) == (
        "86box", 0x140, "XYZ0101")


def test_flash_dump_prefers_the_live_store_to_templates(ecu):
    template = stores.escd()
    flash = b"code" + template[:-2] + b"\0\0" + template + b"\xff" * 100000 + ESCD + template
    shown = dump(ecu, flash)
    assert (shown["format"], shown["offset"]) == ("flash", flash.index(ESCD))


def test_hp_eeprom(ecu):
    ports = stores.function(0x10, bytes.fromhex("1F0003"))
    shown = dump(ecu, stores.hp_eeprom(("HWP1850", [stores.irq_function(5), ports]), None,
                                       ("HWP0C80", [stores.irq_function(11)])))
    assert [(slot["slot"], slot["id"]) for slot in shown["slots"]] == [
        (1, "HWP1850"), (3, "HWP0C80")]
    assert shown["slots"][0]["functions"][1]["ports"] == [[0x300, 0x31F]]
    assert shown["slots"][1]["functions"][0]["irqs"] == [11]


def test_wrong_checksum_can_be_looked_past(ecu):
    assert dump(ecu, ESCD[:-1] + b"\0", "--ignore-checksum")["slots"][0]["id"] == "XYZ0101"


@pytest.mark.parametrize("data, words", [
    (b"", "empty"),
    (b"just some text\n" * 40, "no intact stored configuration"),
    (bytes(8192), "no intact stored configuration"),
    (ESCD[:-5], "cut short"),
    (ESCD[:-1] + b"\0", "checksum"),
    (stores.escd((1, stores.record("XYZ0101", stores.function(4, b"\x8A\0")))), "has no end"),
    (stores.hp_eeprom(("HWP1850", [stores.irq_function(5)]))[:70], "past the end"),
    (b"padding" + b"ACFG" * 5000, "limit of 256"),
], ids=lambda value: value if isinstance(value, str) else "")
def test_bad_images(ecu, data, words):
    Path("store.bin").write_bytes(data)
    done = ecu("dump", "store.bin", status=2)
    assert words in done.stderr and "store.bin" in done.stderr and not done.stdout
