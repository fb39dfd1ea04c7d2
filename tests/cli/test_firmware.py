"""adl firmware: reading files, every refusal, and downloads that go wrong."""
import random
import resource
import signal
import subprocess
import time
import zlib
from pathlib import Path

import pytest

from harness import ROOT, SANITIZED

IMAGE = random.Random(1).randbytes(0x8000)
LABEL = f"{sum(IMAGE) & 0xFFFF:04X}"
FACTORY = {"enhanced": "5E1A", "standard": "4C27"}


def record(kind, offset, data=b""):
    body = bytes([len(data), offset >> 8, offset & 0xFF, kind]) + data
    return ":" + (body + bytes([-sum(body) & 0xFF])).hex().upper() + "\n"


END = record(1, 0)


@pytest.fixture
def code():
    Path("code.bin").write_bytes(IMAGE)
    subprocess.run("objcopy -I binary -O ihex --change-addresses 0x8000 code.bin code.hex".split(),
                   check=True)
    return Path("code.hex")


@pytest.fixture
def board(machine):
    def make(mode="enhanced", id="ADP0000", extra=""):
        port = 'port="0x330"' * (mode == "standard")
        machine(f'<board slot="3" id="{id}" configured="{mode}" {port} {extra}>'
                '<disk id="0" blocks="100"/></board>')
    return make


def download(mode="enhanced", label=LABEL, file="code.hex", adapter=3):
    return ("firmware", "download", adapter, file, "--mode", mode, "--checksum", label)


def running(adl):
    return adl.json("firmware", "info", 3)["checksum"]


def last_job(adl):
    return adl.json("history")["jobs"][0]


def assert_describes(found, image):
    assert (found["size"], found["checksum"], found["crc32"]) == (
        len(image), f"{sum(image) & 0xFFFF:04X}", f"{zlib.crc32(image):08x}")


@pytest.mark.parametrize("origin, options", [
    (0x8000, ["-address-length=2"]),
    (0x1F000, ["-address-length=3", "-execution-start-address=0x1F000"]),
    (0xFFFEC123, ["-address-length=4", "-obs=255", "-execution-start-address=0x12345678"]),
    (0, ["-obs=1", "-crlf"]),
])
def test_reads_what_srec_cat_writes(adl, code, origin, options):
    subprocess.run(["srec_cat", "code.bin", "-binary", "-offset", str(origin), "-o", "out.hex",
                    "-intel", *options], check=True)
    found = adl.json("firmware", "checksum", "out.hex")
    assert_describes(found, IMAGE)
    assert found["range"] == [origin, origin + len(IMAGE) - 1]


def test_gaps_and_order_are_as_objcopy_has_them(adl):
    Path("gaps.hex").write_text(record(0, 0x9000, b"late") + record(0, 0x8000, b"early") +
                                record(2, 0, b"\x10\0") + record(0, 0x10, b"far") + END)
    subprocess.run("objcopy -I ihex -O binary --gap-fill 0xFF gaps.hex gaps.bin".split(),
                   check=True)
    assert_describes(adl.json("firmware", "checksum", "gaps.hex"), Path("gaps.bin").read_bytes())


@pytest.mark.parametrize("save", [
    lambda text: text.lower().encode(),
    lambda text: text.replace("\n", "\r").encode(),
    lambda text: text.replace("\n", " \t\r\n").encode() + b"\x1a\xe5junk",
    lambda text: text.rstrip().encode("utf-8-sig"),
    lambda text: text.encode("utf-16"),
    lambda text: text.encode("utf-16-be"),
    lambda text: bytes(40) + text.encode() + bytes(40),
    lambda text: IMAGE,
])
def test_reads_files_as_people_save_them(adl, code, save):
    Path("saved.HEX").write_bytes(save(code.read_text()))
    assert_describes(adl.json("firmware", "checksum", "saved.HEX"), IMAGE)


GOOD = record(0, 0x8000, b"\1\2\3\4")


@pytest.mark.parametrize("text, words", [
    ("", "empty"),
    (GOOD + GOOD.replace("0102", "0103") + END, "bad.hex:2: line 2 ends in the checksum"),
    (GOOD + GOOD.replace("04", "G4", 1) + END, "line 2 has 'G' in column 2"),
    (GOOD + GOOD[:12], "line 2 is cut short"),
    (GOOD + GOOD, "no end-of-file record"),
    (GOOD + END + GOOD, "bad.hex:3:"),
    (GOOD + record(6, 0) + END, "record type 06"),
    (GOOD + record(4, 0, b"\1") + END, "record type 04 takes 2"),
    (GOOD + record(0, 0x8001, b"\7") + END, "where an earlier line put 02h"),
    (END, "no data records"),
    ("Dear Adaptec,\n", "bad.hex:1:"),
    ("\x01\x02\x03" * 100, "binary"),
    (GOOD + record(4, 0, b"\xff\xff") + GOOD + END, "limit of 16 MiB"),
    (GOOD + ":" + "0" * 5000, "limit of 1024 characters"),
], ids=lambda value: value[-24:])
def test_names_the_damage(adl, text, words):
    Path("bad.hex").write_text(text)
    assert words in adl("firmware", "checksum", "bad.hex", status=2).stderr


def test_endless_and_huge_input_is_refused_in_little_memory(adl):
    def confine():
        if not SANITIZED:
            resource.setrlimit(resource.RLIMIT_DATA, (64 << 20, 64 << 20))

    with open("huge.hex", "wb") as huge:
        huge.truncate(1 << 32)
    for path in ("huge.hex", "/dev/zero"):
        assert "limit of" in adl("firmware", "checksum", path, status=2, preexec_fn=confine).stderr
    assert "No such file" in adl("firmware", "checksum", "absent.hex", status=2).stderr
    adl("firmware", "checksum", ".", status=2)


def test_an_empty_data_record_may_end_the_file(adl):
    Path("old.hex").write_text(record(0, 0x8000, b"\1\2") + record(0, 0))
    assert_describes(adl.json("firmware", "checksum", "old.hex"), b"\1\2")


def test_names_a_rom_by_its_label(adl):
    Path("bios.bin").write_bytes(b"\x80" * (0xDC00 // 0x80))
    assert "450216-00 A" in adl.json("firmware", "checksum", "bios.bin")["known"]


@pytest.mark.parametrize("mode", FACTORY)
@pytest.mark.parametrize("id", ["ADP0000", "ADP0400"])
def test_only_programming_outlasts_a_restart(adl, board, code, mode, id):
    board(mode, id)
    loaded = adl.json(*download(mode), "--yes")
    assert (loaded["board_checksum"], loaded["verified"]) == (LABEL, True)
    assert running(adl) == FACTORY[mode]
    assert adl.json(*download(mode), "--yes", "--program")["programmed"]
    assert running(adl) == LABEL
    assert (last_job(adl)["kind"], last_job(adl)["outcome"]) == ("download", "ok")


def image_for(mode):
    """The arguments to download code that, in the simulator, says that it is for this mode."""
    image = f"{mode} rev G ".encode().ljust(64) + IMAGE[64:]
    Path("named.bin").write_bytes(image)
    return {"file": "named.bin", "label": f"{sum(image) & 0xFFFF:04X}"}


BOTH_WAYS = [("enhanced", "standard"), ("standard", "enhanced")]


@pytest.mark.parametrize("mode, other", BOTH_WAYS)
def test_programs_the_other_mode(adl, board, mode, other):
    board(mode)
    assert adl.json(*download(other, **image_for(other)), "--yes", "--program")["verified"]
    assert running(adl) == FACTORY[mode]
    board(other)
    assert running(adl) == image_for(other)["label"]


@pytest.mark.parametrize("mode, other", BOTH_WAYS)
def test_code_that_names_no_mode_is_taken_for_the_one_given(adl, board, code, mode, other):
    board(mode)
    assert adl.json(*download(other), "--yes", "--program")["verified"]
    board(other)
    assert running(adl) == LABEL


def assert_eeprom_is_new(adl, board):
    for mode, checksum in FACTORY.items():
        board(mode)
        assert running(adl) == checksum


@pytest.mark.parametrize("options", [[], ["--program"], ["--program", "--any-layout"]])
@pytest.mark.parametrize("mode, named", BOTH_WAYS)
def test_code_that_names_the_other_mode_fails_its_trial(adl, board, mode, named, options):
    board()
    result = adl.json(*download(mode, **image_for(named)), "--yes", *options, status=3)
    assert f"is for {named} mode" in result["error"]["message"] and not result["programmed"]
    assert_eeprom_is_new(adl, board)


@pytest.mark.parametrize("mode", FACTORY)
@pytest.mark.parametrize("code_mode", FACTORY)
def test_code_that_hangs_fails_its_trial(adl, board, mode, code_mode):
    board(mode, extra='faults="stuck-busy=2"')
    command = download(code_mode, **image_for(code_mode))
    assert "failed its trial" in adl(*command, "--yes", "--program", status=3).stderr
    assert_eeprom_is_new(adl, board)


@pytest.mark.parametrize("mode, other", BOTH_WAYS)
def test_the_loss_of_the_boards_own_code_is_a_failure_that_can_be_mended(adl, board, mode, other):
    board(mode, extra='variant="shared-eeprom"')
    result = adl.json(*download(other, **image_for(other)), "--yes", "--program", status=3)
    assert f"download 3 {mode}.hex --mode {mode} " in result["error"]["message"]
    assert (result["download_next"], result["programmed"]) == (mode, True)
    assert last_job(adl)["outcome"] == "failed"
    adl(*download(mode, **image_for(mode)), "--yes", "--program")
    assert running(adl) == image_for(mode)["label"]


def records(first, data):
    return "".join(record(0, first + at, data[at:at + 32]) for at in range(0, len(data), 32))


@pytest.mark.parametrize("name, content, words", [
    ("short.hex", records(0x8000, IMAGE[:-1]) + END, "32767 bytes"),
    ("moved.hex", records(0, IMAGE) + END, "from 0000h"),
    ("scrap.hex", records(0x9000, IMAGE[:16]) + END, "16 bytes from 9000h"),
    ("ends.hex", records(0x8000, b"\1") + records(0xFFFF, b"\2") + END, "only 2 bytes"),
    ("half.bin", IMAGE[:0x4000], "16384 bytes"), ("erased.bin", b"\xff" * 0x8000, "are FFh"),
], ids=lambda value: value if len(value) < 12 else "")
def test_only_a_whole_image_is_programmed_unless_the_user_insists(adl, board, name, content, words):
    board()
    Path(name).write_bytes(content if isinstance(content, bytes) else content.encode())
    label = adl.json("firmware", "checksum", name)["checksum"]
    command = (*download(file=name, label=label), "--yes")
    message = adl(*command, "--program", status=4).stderr
    assert words in message and "--any-layout" in message
    assert "not the 32 KiB" in " ".join(adl(*command).stderr.split())
    assert running(adl) == FACTORY["enhanced"]
    adl(*command, "--program", "--any-layout")
    assert running(adl) == label


def test_a_whole_image_may_be_raw_or_have_gaps(adl, board, code):
    board()
    adl(*download(file="code.bin"), "--yes", "--program")
    Path("gap.hex").write_text(records(0x8000, IMAGE[:0x6000]) + records(0xFFE0, IMAGE[:32]) + END)
    label = adl.json("firmware", "checksum", "gap.hex")["checksum"]
    adl(*download(file="gap.hex", label=label), "--yes", "--program")


def test_refusals_change_nothing(adl, board, code):
    board()
    wrong = adl(*download(label="1234"), "--yes", "--program", status=4).stderr
    assert LABEL in wrong and "1234" in wrong
    asked = " ".join(adl(*download(), "--program", status=4).stderr.split())
    assert "cannot be read out" in asked and "both original files" in asked
    adl(*download(), status=4)
    adl(*download()[:-2], "--yes", status=2)
    adl(*download(mode="turbo"), "--yes", status=2)
    adl(*download(label="12345"), "--yes", status=2)
    adl(*download(adapter=4), "--yes", status=2)
    Path("big.bin").write_bytes(IMAGE + b"\0")
    assert "32768" in adl(*download(file="big.bin"), "--yes", status=2).stderr
    bios = b"\x55\xaa\x20" + IMAGE[:0x4000 - 4]
    bios += bytes([-sum(bios) & 0xFF])
    Path("rom.bin").write_bytes(bios)
    assert "is a BIOS" in adl(*download(file="rom.bin", label=f"{sum(bios) & 0xFFFF:04X}"), "--yes",
                              status=4).stderr
    code.rename("STANDARD.HEX")
    assert "check --mode" in " ".join(adl(*download(file="STANDARD.HEX"), status=4).stderr.split())
    assert running(adl) == FACTORY["enhanced"]
    assert adl.json("history")["jobs"] == []


@pytest.mark.parametrize("boards, adapter", [
    ('<board slot="3" id="ADP0001" configured="enhanced"/>', 3),
    ('<board slot="3" id="ADP0002"/>', 3),
    ('<adapter model="1542CF" port="0x330"/>', "0x330"),
])
def test_refuses_the_eprom_boards(adl, machine, code, boards, adapter):
    machine(boards)
    assert "EPROM" in adl(*download(adapter=adapter), "--yes", status=4).stderr


def test_made_up_code_goes_only_to_a_simulated_machine(adl):
    subprocess.run(["objcopy", "-I", "ihex", "-O", "binary", ROOT / "demo/made-up.hex", "real.bin"],
                   check=True)
    command = download(file="real.bin", label=f"{sum(Path('real.bin').read_bytes()) & 0xFFFF:X}")
    adl(*command, "--yes")
    for folder in ("sys/bus/eisa/devices/00:03", "proc", "dev"):
        Path("root", folder).mkdir(parents=True)
    Path("root/sys/bus/eisa/devices/00:03/signature").write_text("ADP0000\n")
    assert "made-up" in adl("-M", "local:root", *command, "--yes", status=4).stderr


@pytest.mark.parametrize("extra, words", [
    ('faults="bad-download=1"', "EEPROM was not touched"),
    ('variant="86box"', "no firmware information"),
    ('faults="eeprom-not-written"', "is not right"),
])
def test_a_download_that_did_not_take_is_a_failure(adl, board, code, extra, words):
    board(extra=extra)
    assert words in adl(*download(), "--yes", "--program", status=3).stderr
    assert last_job(adl)["outcome"] == "failed"
    board()
    assert running(adl) == FACTORY["enhanced"]


def test_a_board_with_its_own_way_of_summing_is_unverified(adl, board, code):
    board(extra='variant="other-checksum"')
    result = adl.json(*download(), "--yes", "--program", status=1)
    assert (result["outcome"], result["checksum"]) == ("unverified", LABEL)
    assert result["board_checksum"] == running(adl) != LABEL
    assert LABEL in last_job(adl)["summary"] and running(adl) in last_job(adl)["summary"]


@pytest.mark.parametrize("mode", FACTORY)
@pytest.mark.parametrize("fault", ["power-loss=1", "bad-eeprom=1"])
def test_a_half_written_eeprom_is_explained_and_mended(adl, board, code, mode, fault):
    board(mode, extra=f'faults="{fault}"')
    assert "repeat the download" in adl(*download(mode), "--yes", "--program", status=3).stderr
    assert last_job(adl)["outcome"] == "failed"
    board(mode)
    adl("firmware", "info", 3, status=3)
    assert "firmware download" in " ".join(adl("diagnose", 3, status=1).stdout.split())
    adl(*download(mode), "--yes", "--program")
    assert running(adl) == LABEL
    assert len(adl.json("inventory")["devices"]) == 1


def test_random_faults_never_give_a_false_success(adl, board, code):
    statuses = set()
    for seed in range(20):
        def write(faults):
            Path("faulty.xml").write_text(
                f'<machine seed="{seed}"><board slot="3" id="ADP0000" configured="enhanced" '
                f'faults="{faults}"/></machine>')

        image = random.Random(seed).randbytes(0x8000)
        label = f"{sum(image) & 0xFFFF:04X}"
        Path("new.bin").write_bytes(image)
        write("random=5%")
        done = adl("-M", "faulty.xml", *download(file="new.bin", label=label), "--yes", "--program",
                   status=None)
        statuses.add(done.returncode)
        assert "protocol violation" not in done.stderr
        write("")
        if done.returncode == 0:
            assert adl.json("-M", "faulty.xml", "firmware", "info", 3)["checksum"] == label
    assert statuses == {0, 3}


def test_killed_at_any_moment(adl, board, code):
    board()
    command = [adl.path, *map(str, download()), "--yes", "--program"]
    start = time.monotonic()
    adl(*download(), "--yes")
    span = 2 * (time.monotonic() - start)
    moments = random.Random(2)
    for _ in range(12):
        with subprocess.Popen(command, stdout=subprocess.DEVNULL,
                              stderr=subprocess.DEVNULL) as process:
            time.sleep(moments.uniform(0, span))
            process.send_signal(signal.SIGKILL)
        info = adl("firmware", "info", 3, status=None)
        assert (LABEL in info.stdout or FACTORY["enhanced"] in info.stdout
                or "firmware download" in info.stderr)
    assert {job["outcome"] for job in adl.json("history")["jobs"]} <= {"ok", "interrupted"}
    adl(*command[1:])
    assert running(adl) == LABEL
