"""adl's screens, driven in a pseudo-terminal: what they show, and what they did."""
import subprocess

import pytest


@pytest.fixture
def disk(home, machine):
    """Two disks on one adapter. The first is an image that the test can look into."""
    image = home / "one.img"
    image.write_bytes(b"\xA5" * 512 * 4096)
    machine('<board slot="3" id="ADP0000" configured="enhanced">'
            '<disk id="0" image="one.img" vendor="QUANTUM" product="P40S" bad="100"/>'
            '<disk id="2" blocks="8192" vendor="\\x1B[2J" product="&lt;b&gt;"/></board>')
    return image


def open_drive(terminal):
    screen = terminal("adl")
    screen.expect(r"> 3 +AHA-1740 +enhanced", r"bench \(simulated\)")
    screen.press("Enter")
    screen.expect(r"Download Firmware.*\n.*Firmware Information.*\n.*Low-Level Format")
    screen.choose("Low-Level Format")
    screen.expect(r"3:0:0 +disk +QUANTUM +P40S +2(\.0)? MiB", r"3:2:0 +disk +\\x1B\[2J +<b>")
    screen.press("Enter")
    screen.expect("Format and Verify", "Wipe Boot Sector")
    return screen


def test_data_is_destroyed_only_for_the_address(terminal, adl, disk):
    screen = open_drive(terminal)
    screen.choose("Wipe Boot Sector")
    screen.expect("Type 3:0:0 to go ahead", "QUANTUM P40S")
    screen.type("yes\n")
    screen.expect("That is not 3:0:0")
    screen.press("Escape")
    screen.expect("[Nn]othing was changed")
    assert disk.read_bytes() == b"\xA5" * 512 * 4096

    screen.press("Enter")
    screen.expect("Type 3:0:0 to go ahead")
    screen.type("3:0:0\n")
    screen.expect("Enter Close")
    screen.press("C-x")
    screen.expect_end()
    assert disk.read_bytes()[:512] == bytes(512)
    assert adl.json("history", "--kind", "wipe")["jobs"][0]["outcome"] == "ok"


def test_yes_on_the_command_line_answers_nothing_here(terminal, disk):
    screen = terminal("adl --yes")
    screen.expect("Host adapters")
    screen.press("d", "Enter")
    screen.expect("Wipe Boot Sector")
    screen.choose("Wipe Boot Sector")
    screen.expect("Type 3:0:0 to go ahead")


def test_a_rescue_is_reached_with_a_damaged_database(terminal, home, disk):
    database = home / "data/eisautils/eisautils.db"
    database.parent.mkdir(parents=True)
    database.write_text("notes\n" * 1000)
    screen = open_drive(terminal)
    screen.choose("Rescue to an image")
    screen.select("Image file")
    screen.type("out.img")
    screen.press("C-g")
    screen.expect("Copied 4095 of 4096", "not recorded", "Medium errors")
    assert (home / "out.img").stat().st_size == disk.stat().st_size


def test_format_with_another_block_size(terminal, adl, disk):
    screen = open_drive(terminal)
    screen.choose("Format and Verify")
    screen.expect("Go ahead")
    screen.select("Block size")
    screen.type("lots")
    screen.press("C-g")
    screen.expect('--block-size takes a number.*"lots"')
    screen.select("Block size")
    screen.press("C-u", *"256", "C-g")
    screen.expect("Type 3:0:0 to go ahead")
    screen.type("3:0:0\n")
    screen.expect("Enter Close", "256")
    screen.press("Escape", "Escape")
    screen.expect("blocks of 256 bytes", "Space Mark")
    screen.press("C-x")
    screen.expect_end()
    assert adl.json("inventory")["devices"][0]["block_size"] == 256


def test_scan_of_two_marked_drives_and_its_history(terminal, disk):
    screen = open_drive(terminal)
    screen.press("Escape", "Space", "Down", "Space", "Enter")
    screen.expect("3:0:0, 3:2:0", gone="Wipe")
    screen.press("Enter")
    screen.expect("Go ahead")
    screen.press("Enter")
    screen.expect("Bad blocks: 100$", "^ 3:2:0")
    screen.press("Escape", "Escape", "Escape", "Escape", "h")
    screen.expect("scan 3:0:0 +bad", "scan 3:2:0 +ok", "inventory 3 +ok")
    screen.type("3:0")
    screen.expect("> .*scan 3:0:0", gone="3:2:0")
    screen.press("Enter")
    screen.expect(r"\[\[100, 100\]\]")
    screen.press("End")
    screen.expect(r"regions +\d+ entries")


def test_a_long_scan_shows_its_surface_and_can_be_stopped(terminal, adl, machine):
    machine('<board slot="3" id="ADP0001" configured="enhanced">'
            '<disk id="0" blocks="2000000000" bad="5000"/></board>')
    screen = terminal("adl")
    screen.expect("Host adapters")
    screen.press("d", "Enter")
    screen.expect("Scan")
    screen.choose("Scan")
    screen.expect("Go ahead")
    screen.select("Read")
    screen.press("Space", "C-g")
    screen.expect(r"\d+%, [\d.]+ .iB/s, .* left", r"^ X\?{70}", "2000000000 blocks, 1 bad",
                  "Esc Stop")
    screen.resize(56, 14)
    screen.expect(r"^ X\?{52}$", r"Esc Stop\n\Z")
    screen.press("Escape")
    screen.expect("Enter Close")
    screen.press("C-x")
    screen.expect_end()
    assert adl.json("history", "--kind", "scan")["jobs"][0]["outcome"] == "cancelled"


def test_firmware_download_through_the_file_picker(home, terminal, adl, disk):
    code = bytes(number * 7 % 251 for number in range(32768))
    checksum = f"{sum(code) & 0xFFFF:04X}"
    (home / "diskette").mkdir()
    (home / "code.bin").write_bytes(code)
    subprocess.run(["objcopy", "-I", "binary", "-O", "ihex", "--change-addresses", "0x8000",
                    "code.bin", "diskette/ENHANCED.HEX"], check=True)
    screen = terminal("adl")
    screen.expect("Host adapters")
    screen.press("Enter", "Enter")
    screen.expect("Pick the microcode file")
    screen.choose("diskette/")
    screen.type("enh")
    screen.expect("> ENHANCED.HEX")
    screen.press("Enter")
    screen.expect(f"Checksum +{checksum}")
    screen.press("C-g")
    screen.expect("Mode must be filled in")
    screen.type(f"+\n{checksum}\n+\n\n\n")
    screen.expect("cannot be read out", "Type program")
    screen.type("program\n")
    screen.expect("Programmed the EEPROM")
    screen.press("Escape")
    screen.choose("Firmware Information")
    screen.expect("Firmware information", checksum)
    screen.press("C-x")
    screen.expect_end()
    assert adl.json("firmware", "info", "3")["checksum"] == checksum


@pytest.mark.parametrize("keys, item, shown", [
    (["Enter"], "Diagnose", "[Ss]elf-test"),
    (["Enter"], "Registers", "PORTADDR"),
    (["Enter"], "Test a cable", "Link"),
    ([], "Why will it not boot", "80h +3:0:0"),
    (["d", "Enter"], "Information", "P40S"),
    (["d", "Enter"], "Defect lists", "(?i)grown"),
    (["d", "Enter"], "Speed", "(?i)sequential"),
    (["d", "Enter"], "Mode pages", "write-cache"),
    (["d", "Enter"], "Rescue to an image", "> Image file"),
    (["d", "Enter"], "Remap", "Blocks"),
    (["d", "Enter"], "Restore", "> Image file"),
    (["d", "Enter"], "Report", "report.html"),
])
def test_each_command_has_its_screen(terminal, keys, item, shown):
    screen = terminal("adl")
    screen.expect("Host adapters")
    screen.press(*keys)
    screen.expect(item)
    screen.choose(item)
    screen.expect(shown, gone="Enter Choose")
    screen.press("C-x")
    screen.expect_end()


def test_mode_fields_are_changed_in_a_form(terminal, adl, disk):
    screen = open_drive(terminal)
    screen.choose("Mode pages")
    screen.expect(r"> reallocate-on-write +\(\*\) no")
    screen.press("Space")
    screen.select("read-retries")
    screen.press("C-u", *"999", "C-g")
    screen.expect("retries takes a number up to 255")
    screen.select("read-retries")
    screen.press("C-u", "3", "PageDown", "PageDown", "Up")
    screen.expect("> Save in the drive")
    screen.press("Space", "C-g")
    screen.expect("Enter Close")
    screen.press("C-x")
    screen.expect_end()
    changed = {field["name"]: field["saved"] for page in adl.json("modes", "3:0")["pages"]
               for field in page["fields"] if field["saved"] != field["default"]}
    assert changed == {"reallocate-on-write": 1, "read-retries": 3}


def test_the_settings_of_a_1542c(terminal, adl, machine):
    machine('<adapter model="1542CF" port="0x330"/>')
    screen = terminal("adl")
    screen.expect("> 0x330 +AHA-1542CF")
    screen.press("Enter")
    screen.expect("Settings")
    screen.choose("Settings")

    def change(part, *keys):
        screen.expect("Every ID")
        screen.choose(part)
        screen.expect(f"Settings of 0x330: {part}")
        screen.press(*keys, "C-g")
        screen.expect("Type yes")
        screen.type("yes\n")
        screen.expect("Enter Close")
        screen.press("Enter")

    change("The board", "Down", "Space", "Space")  # from IRQ 11, past the 13 that it cannot have
    change("ID 2", "Down", "Down", "Space")
    screen.expect("ID 2 .* start=yes", "ID 3 .* start=no")
    change("Every ID", "Down", "Down", "Down", "Space")  # start differs, and is left alone
    screen.press("C-x")
    screen.expect_end()
    stored = adl.json("eeprom", "0x330")
    assert stored["settings"]["irq"] == 14
    assert [(device["start"], device["bios"]) for device in stored["devices"]] == [
        (number == 2, "no") for number in range(8)]


def test_an_unconfigured_board_says_what_to_do(terminal, machine):
    machine('<board slot="3" id="ADP0001"/>')
    terminal("adl").expect("> 3 +AHA-1740A +unconfigured", "ecu")


def test_with_no_adapter_it_says_where_to_look(terminal, machine):
    machine("")
    terminal("adl").expect("If a slot holds one, try `adl diagnose SLOT`")
