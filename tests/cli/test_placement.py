"""Where the solver puts cards beside built-in devices and RAM, and what it says of that."""
import itertools
import random

import pytest

import stores
from drafts import card, choices, library_file, nvram, slots, stored, uses

KIB, MIB = 1 << 10, 1 << 20
# The PC/AT's assignments.
USUAL_IRQS = {3: "COM2", 4: "COM1", 6: "floppy", 7: "LPT1", 12: "mouse", 13: "coprocessor",
              14: "IDE"}
SYSTEM = 'CATEGORY="SYS" SLOT=EMB(0) READID=YES'
RAM = 'CATEGORY="MEM" SLOT=ISA16'
MEMORY = 'FUNCTION="Memory" TYPE="MEM" '
ANYWHERE = "ADDRESS=640K|896K|1M|2M|3M|4M|5M|6M|7M|8M|9M|10M|11M|12M|13M|14M|15M"


def cfg(name, body, board='CATEGORY="NET" SLOT=ISA16'):
    library_file(f'BOARD ID="{name}" NAME="Card" MFR="Nobody" {board}\n{body}\n', name)


def takes(name, resources):
    cfg(name, f'FUNCTION="F" CHOICE="On" FREE {resources}')


def held(ecu, slot, kind, *options):
    return uses(slots(ecu, *options)[slot], kind)


def told(ecu, topic, *options, level="warnings"):
    return [item["message"] for item in ecu.json(*options, "verify")[level]
            if item["topic"] == topic]


def span(first, size):
    return [first, first + size - 1]


@pytest.mark.parametrize("system", ["CPQ1201", "CPQ0101", "ZZZ0101"])
def test_a_3com_card_is_kept_off_com2(ecu, machine, samples, system):
    """Its file lists 3 first, then 5. Compaq's files leave the serial ports to an overlay."""
    machine(card(0, system) + card(2, "TCM5090"))
    options = "--cfg-dir", samples / "cfg"
    assert held(ecu, 2, "irqs", *options) == [5]
    assert told(ecu, "built-in", *options) == []


@pytest.mark.parametrize("kind, offered, free", [
    ("irqs", "IRQ=3|4|6|7|12|13|14|10", 10), ("dmas", "DMA=2|3", 3),
    ("ports", "PORT=1F0h-1F7h|2F8h-2FFh|360h-37Fh|3F0h-3F7h|3F8h|300h-31Fh", [0x300, 0x31F])])
def test_usual_resources_are_taken_last(ecu, machine, kind, offered, free):
    takes("XYZ0101", offered)
    machine("")
    assert "usually" not in ecu("add", 1, "XYZ0101").stderr
    assert held(ecu, 1, kind) == [free]
    assert "usually takes" in ecu("add", 2, "XYZ0101").stderr
    assert held(ecu, 1, kind) == [free]


def test_each_irq_that_had_to_be_taken_is_named(ecu, machine):
    for line in USUAL_IRQS:
        cfg(f"XYZ{line:02}01", f'FUNCTION="F" CHOICE="On" FREE IRQ={line}', "SLOT=EISA READID=YES")
    machine("".join(card(line, f"XYZ{line:02}01") for line in USUAL_IRQS))
    messages = told(ecu, "built-in")
    assert len(messages) == len(USUAL_IRQS)
    for message, (line, device) in zip(messages, USUAL_IRQS.items()):
        assert f"IRQ {line}," in message and device in message
    assert "COM2" in ecu("show", 3).stderr and "COM2" not in ecu("show", 4).stderr
    assert "COM2" in ecu("save", "--yes").stderr


def test_an_unsaved_card_makes_room_to_spare_a_usual_irq(ecu, machine):
    takes("XYZ0101", "IRQ=10|11")
    takes("XYZ0201", "IRQ=3|10")
    machine("")
    ecu("add", 1, "XYZ0101")
    ecu("add", 2, "XYZ0201")
    assert (held(ecu, 1, "irqs"), held(ecu, 2, "irqs")) == ([11], [10])


def test_a_stored_card_does_not(ecu, machine):
    takes("XYZ0101", "IRQ=10|11")
    takes("XYZ0201", "IRQ=3|10")
    machine("")
    ecu("add", 1, "XYZ0101")
    ecu("save", "--yes")
    before = nvram(ecu)[1]
    assert "COM2" in ecu("add", 2, "XYZ0201", "--make-way").stderr
    ecu("save", "--yes")
    assert nvram(ecu)[1] == before


def test_a_card_stored_on_a_usual_irq_stays_there(ecu, machine):
    takes("XYZ0101", "IRQ=3|5")
    machine("")
    ecu("add", 1, "XYZ0101")
    ecu("pin", 1, "irq=3")
    ecu("unpin", 1)
    ecu("save", "--yes")
    ecu("auto")
    assert held(ecu, 1, "irqs") == [3] and slots(ecu)[1]["state"] == "stored"
    ecu("auto", 1)
    assert held(ecu, 1, "irqs") == [5]


def test_a_card_takes_a_usual_irq_rather_than_none(ecu, machine):
    cfg("XYZ0101", 'FUNCTION="A" CHOICE="On" FREE IRQ=3|{}\n'
        'FUNCTION="B" CHOICE="On" FREE IRQ=4 CHOICE="Off" DISABLE=YES')
    machine("")
    ecu("add", 1, "XYZ0101")
    assert held(ecu, 1, "irqs") == [3, 4]


def test_a_complete_system_board_file_is_believed(ecu, machine):
    cfg("XYZ4861", 'SYSTEM SLOT(1)=EISA FUNCTION="F" CHOICE="On" FREE IRQ=13', SYSTEM)
    takes("XYZ0101", "IRQ=3|5")
    machine(card(0, "XYZ4861"))
    ecu("add", 1, "XYZ0101")
    assert held(ecu, 1, "irqs") == [3] and told(ecu, "built-in") == []


def test_a_record_that_lists_com2_on_another_irq_frees_irq_3(ecu, machine):
    com2 = stores.function(0x14, b"\x0A\0" b"\x07\xF8\x02")
    takes("XYZ0101", "IRQ=4|3|5")
    machine(card(0, "VEN0101") + stored(0, stores.record("VEN0101", com2)))
    ecu("add", 1, "XYZ0101")
    assert held(ecu, 1, "irqs") == [3]


def test_the_map_says_which_free_lines_may_be_in_use(ecu, machine, terminal):
    machine("")
    rows = ecu.json("resources", "--free")["resources"]
    usual = {(row["kind"], row["first"]): row["usual"] for row in rows if "usual" in row}
    assert usual.keys() == {("irq", line) for line in USUAL_IRQS} | {("dma", 2)}
    assert all(device in usual["irq", line] for line, device in USUAL_IRQS.items())
    assert "unless" not in ecu("-M", "demo", "resources").stdout
    screen = terminal("ecu")
    screen.expect("system")
    screen.press("C-r")
    screen.expect(r"3 +free +unless the system board has COM2", r"5 +free +│")


def test_the_slots_screen_names_them_too(ecu, machine, terminal):
    takes("XYZ0101", "IRQ=3")
    machine(card(1))
    screen = terminal("ecu")
    screen.select("XYZ0101")
    screen.expect("It has IRQ 3, which COM2 usually takes")


@pytest.mark.parametrize("category, port", [("NET", 0x300), ("VID", 0x3C0)])
def test_only_a_video_card_is_given_the_vga_s_ports(ecu, machine, category, port):
    cfg("XYZ0101", 'FUNCTION="F" CHOICE="On" FREE PORT=3C0h-3DFh|300h-31Fh',
        f'CATEGORY="{category}" SLOT=ISA16')
    machine("")
    assert "VGA" not in ecu("add", 1, "XYZ0101").stderr
    assert held(ecu, 1, "ports") == [span(port, 32)]
    assert ("VGA" in ecu("pin", 1, "port=3C0h").stderr) == (category == "NET")


def test_the_build_sheet_says_which_free_lines_may_be_in_use(ecu, machine):
    machine("")
    assert "3 (usually COM2), 4 (usually COM1), 5, " in " ".join(ecu("report").stdout.split())


def test_a_modem_may_be_com2(ecu, machine, samples):
    machine("")
    options = "--cfg-dir", samples / "cfg"
    assert "the place of COM2" in ecu(*options, "add", 1, "CPQFB07").stderr
    assert held(ecu, 1, "ports", *options) == [[0x2F8, 0x2FF]]
    assert told(ecu, "built-in", *options) == []


def test_ram_cards_follow_the_fitted_ram_and_each_other(ecu, machine):
    cfg("XYZ0201", MEMORY + f'CHOICE="On" TOTALMEM=1M|2M COMBINE MEMORY=1M|2M {ANYWHERE}', RAM)
    machine("")
    ecu("memory", "640K", "3M")
    ecu("add", 1, "XYZ0201")
    ecu("add", 2, "XYZ0201")
    ecu("set", 1, "Memory=2M")
    assert held(ecu, 1, "memory") + held(ecu, 2, "memory") == [
        span(4 * MIB, 2 * MIB), span(6 * MIB, MIB)]
    ecu("memory", "640K", "7M")
    assert held(ecu, 1, "memory") + held(ecu, 2, "memory") == [
        span(8 * MIB, 2 * MIB), span(10 * MIB, MIB)]
    assert told(ecu, "ram-place") == []

    ecu("save", "--yes")
    ecu("remove", 1)
    assert held(ecu, 2, "memory") == [span(10 * MIB, MIB)]
    assert "gap" in told(ecu, "ram-place")[0]


@pytest.mark.parametrize("seed", [0, 13, 55, 66, 1])
def test_ram_cards_leave_no_gap_if_any_order_of_them_has_none(ecu, machine, seed):
    """Addresses come as a list, as choices or as subchoices."""
    dice = random.Random(seed)
    top, cards = dice.choice([2, 4, 8, 16]), []
    machine("")
    ecu("memory", "640K", f"{top - 1}M")
    for slot in range(1, dice.randint(1, 4) + 1):
        size, starts = dice.choice([1, 2, 4]), dice.sample(range(1, 28), dice.randint(6, 22))
        cards.append((size, starts))
        each = [f"FREE MEMORY={size}M ADDRESS={start}M" for start in starts]
        forms = [f'CHOICE="On" COMBINE MEMORY={size}M ADDRESS={"M|".join(map(str, starts))}M',
                 " ".join(f'CHOICE="{text}" {text}' for text in each),
                 'CHOICE="On" SUBCHOICE ' + " SUBCHOICE ".join(each)]
        cfg(f"XYZ0{slot}01", MEMORY + forms[max(0, int(dice.random() * 4) - 1)], RAM)
        ecu("add", slot, f"XYZ0{slot}01")

    def joins(order):
        return all(top + sum(size for size, _ in order[:i]) in starts
                   for i, (_, starts) in enumerate(order))
    ranges = sorted(r for at, slot in slots(ecu).items() if at for r in uses(slot, "memory"))
    joined = [first for first, _ in ranges] == [top * MIB] + [last + 1 for _, last in ranges[:-1]]
    assert joined == any(map(joins, itertools.permutations(cards)))
    assert joined == (told(ecu, "ram-place") == [])


def test_backfill_that_must_overlap_does_not_misplace_the_rest(ecu, machine):
    cfg("XYZ0201", MEMORY + 'CHOICE="Both" FREE MEMORY=128K ADDRESS=512K '
        f"COMBINE MEMORY=1M {ANYWHERE}", RAM)
    machine("")
    ecu("memory", "640K", "3M")
    assert "base memory" in ecu("add", 1, "XYZ0201").stderr
    assert held(ecu, 1, "memory") == [span(512 * KIB, 128 * KIB), span(4 * MIB, MIB)]


def test_a_stored_ram_card_stays_once_the_machine_counts_it(ecu, machine):
    cfg("XYZ0201", MEMORY + f'CHOICE="On" COMBINE MEMORY=2M {ANYWHERE}', RAM)
    path = machine("")
    path.write_text('<machine memory="4"/>')
    ecu("add", 1, "XYZ0201")
    ecu("save", "--yes")
    path.write_text('<machine memory="6"/>')
    ecu("verify", "--strict")
    ecu("memory", "640K", "5M")
    assert held(ecu, 1, "memory") == [span(4 * MIB, 2 * MIB)]
    ecu("verify", "--strict")


def test_backfill(ecu, machine):
    cfg("XYZ0201", MEMORY + 'CHOICE="On" COMBINE MEMORY=128K ADDRESS=256K|384K|512K|640K', RAM)
    machine("")
    ecu("memory", "384K", "15M")
    assert "RAM" not in ecu("add", 1, "XYZ0201").stderr
    ecu("add", 2, "XYZ0201")
    assert held(ecu, 1, "memory") + held(ecu, 2, "memory") == [
        span(384 * KIB, 128 * KIB), span(512 * KIB, 128 * KIB)]


@pytest.mark.parametrize("address, words", [
    ("640K", "video memory and the system BIOS"), ("896K", "the system BIOS"),
    ("2M", "over the fitted RAM"), ("20M", "gap")])
def test_ram_that_is_out_of_place_is_warned_of(ecu, machine, address, words):
    cfg("XYZ0201", MEMORY + f'CHOICE="On" FREE MEMORY=512K ADDRESS={address}', RAM)
    machine("")
    assert words in ecu("add", 1, "XYZ0201").stderr
    assert words in told(ecu, "ram-place")[0]


@pytest.mark.parametrize("category, size", [("MEM", 64), ("MEM", 128), ("OTH", 128)])
def test_ram_that_ends_below_1_mib_keeps_off_video_and_bios(ecu, machine, category, size):
    cfg("XYZ0201", f'FUNCTION="F" CHOICE="On" COMBINE MEMORY={size}K ADDRESS=640K|896K|16M',
        f'CATEGORY="{category}"')
    machine("")
    ecu("add", 1, "XYZ0201")
    assert held(ecu, 1, "memory") == [span(16 * MIB, size * KIB)]


def test_a_video_card_s_ram_belongs_in_video_memory(ecu, machine):
    cfg("XYZ0201", 'FUNCTION="F" CHOICE="On" COMBINE MEMORY=128K ADDRESS=640K|16M',
        'CATEGORY="VID"')
    machine("")
    ecu("add", 1, "XYZ0201")
    assert held(ecu, 1, "memory") == [span(640 * KIB, 128 * KIB)]
    assert told(ecu, "ram-place") == []


def test_the_top_of_ram_is_found_in_a_long_list(ecu, machine):
    cfg("XYZ0201", MEMORY + 'CHOICE="On" COMBINE MEMORY=4M ADDRESS=0-255M STEP=64K', RAM)
    machine("")
    ecu("memory", "640K", "99M")
    ecu("add", 1, "XYZ0201")
    assert held(ecu, 1, "memory") == [span(100 * MIB, 4 * MIB)]


@pytest.mark.parametrize("addresses, amounts", [
    ("80000h", "512K 15M"), ("80000h|14M|15M", "640K 14M"), ("0FF8000h", "640K 15328K")])
def test_a_window_over_the_fitted_ram_is_a_conflict_with_a_way_out(ecu, machine, addresses,
                                                                   amounts):
    takes("XYZ0101", f"MEMORY=32K ADDRESS={addresses} MEMTYPE=OTH")
    machine("")
    assert f"`ecu memory {amounts}`" in ecu("add", 1, "XYZ0101", status=1).stderr
    ecu("memory", *amounts.split())
    ecu("add", 1, "XYZ0101")


def test_a_ram_card_that_is_disabled_says_why(ecu, machine):
    cfg("XYZ0201", MEMORY + 'CHOICE="On" FREE MEMORY=1M ADDRESS=2M CHOICE="Off" DISABLE=YES', RAM)
    machine("")
    assert "in the way: the fitted RAM" in ecu("add", 1, "XYZ0201").stderr


def test_the_ast_rampage(ecu, machine, samples):
    """Its addresses run in steps of 512K, and "128K DOS Only" has a TOTALMEM of 512K or more."""
    machine("")
    options = "--cfg-dir", samples / "cfg"
    ecu("memory", "512K", "3M")
    ecu(*options, "add", 3, "ISA8203")
    ecu(*options, "set", 3, "#4=Extended, No DOS Fill")
    assert span(4 * MIB, 512 * KIB) in held(ecu, 3, "memory", *options)
    assert "128 KiB of the card's 512 KiB" in ecu(*options, "set", 3, "#4=128K DOS Only").stderr
    assert span(512 * KIB, 128 * KIB) in held(ecu, 3, "memory", *options)
    assert told(ecu, "ram-place", *options) == []


@pytest.mark.parametrize("total, used", [("2M", 2048), ("1536K", 1024), ("4M", 3072)])
def test_totalmem_takes_the_largest_sum_within_it(ecu, machine, total, used):
    cfg("XYZ0201", MEMORY + f'CHOICE="On" TOTALMEM={total} '
        'SUBCHOICE COMBINE MEMORY=512K|1M ADDRESS=16M SUBCHOICE COMBINE MEMORY=3M|2M ADDRESS=16M',
        RAM)
    machine("")
    ecu("add", 1, "XYZ0201")
    assert held(ecu, 1, "memory") == [span(16 * MIB, used * KIB)]
    assert len(told(ecu, "ram-unused", level="notes")) == (total != "2M")


def test_totalmem_is_never_exceeded(ecu, machine):
    cfg("XYZ0201", MEMORY + 'CHOICE="On" TOTALMEM=1M FREE MEMORY=2M ADDRESS=16M', RAM)
    machine("")
    assert "TOTALMEM" in ecu("add", 1, "XYZ0201", status=1).stderr


@pytest.mark.parametrize("first, last, obstacle", [
    ("FREE MEMORY=1M ADDRESS=2M|3M", "", "the fitted RAM"),
    ("FREE IRQ=10", "", "slot 1 (IRQ 10)"),
    ("FREE IRQ=10 PORT=208h", "FREE PORT=208h", "slot 1 (IRQ 10)")])
def test_a_fallback_is_told_with_its_cause(ecu, machine, first, last, obstacle):
    takes("XYZ0101", "IRQ=10")
    cfg("XYZ0201", MEMORY + f'CHOICE="Installed" {first} CHOICE="Not Installed" {last}', RAM)
    machine("")
    ecu("add", 1, "XYZ0101")
    said = ecu("add", 2, "XYZ0201").stderr
    assert 'falls back to "Not Installed"' in said and obstacle in said
    assert len(told(ecu, "fallback")) == 1
    ecu("set", 2, "Memory=Not Installed")
    assert told(ecu, "fallback") == []


def test_no_card_falls_back_while_another_could_make_room(ecu, machine):
    takes("XYZ0101", "IRQ=10|11")
    cfg("XYZ0201", 'FUNCTION="F" CHOICE="Installed" FREE IRQ=10 CHOICE="Not Installed"')
    machine("")
    ecu("add", 1, "XYZ0101")
    ecu("add", 2, "XYZ0201")
    assert choices(slots(ecu)[2]) == {"F": "Installed"}


def test_a_default_that_takes_nothing_is_no_fallback(ecu, machine):
    cfg("XYZ0201", 'FUNCTION="F" CHOICE="Not Installed" CHOICE="Installed" FREE IRQ=10')
    machine("")
    assert "falls back" not in ecu("add", 1, "XYZ0201").stderr
    assert choices(slots(ecu)[1]) == {"F": "Not Installed"}
