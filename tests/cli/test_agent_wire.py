"""Each end of the protocol, against a partner written from docs/agent.md."""
import socket
import struct
import subprocess
import threading
from contextlib import contextmanager
from pathlib import Path

import pytest

from emulated import BATCH, BIOS, GARBLED, HELLO, REPLY, SPEED, Cable, frame, listen, read_frame

SESSION = 0x1234
READ_ID = struct.pack("<BH", 0x41, 0x3C80)
WRITE_PORT = struct.pack("<BHB", 0x12, 0x80, 0x55)
MALFORMED, NO_SESSION, NOT_EISA, BAD_ADDRESS = 1, 2, 3, 4


class Client:
    def __init__(self, cable):
        self.counts = cable.counts
        self.socket = socket.socket(socket.AF_UNIX)
        self.socket.settimeout(60)
        self.socket.connect("com")
        self.stream = self.socket.makefile("rb")
        self.sequence = 0
        self.hello = struct.unpack("<BBHIII4s", self.ask(HELLO)[1])
        self.counts()

    def exchange(self, data):
        self.socket.sendall(data)
        return read_frame(self.stream)

    def ask(self, kind, body=b""):
        self.sequence += 1
        reply = self.exchange(frame(kind, self.sequence, SESSION, body))
        assert (reply[0], *reply[2:4]) == (kind | REPLY, self.sequence, SESSION)
        return reply[1], reply[4]


@pytest.fixture
def client(ecu, machine):
    ecu("floppy", "eisa.img")
    with Cable(machine('<board slot="0" id="CPQ0101"/><board slot="3" id="ADP0001"/>')) as cable:
        yield Client(cable)


def test_greeting_and_slot_id(client):
    version, eisa, base, _, address, size, board = client.hello
    assert (version, eisa, base, board) == (1, 1, 640, bytes.fromhex("0E110101"))
    assert size >= 256 << 10 and address + size <= 639 << 10
    assert client.ask(BATCH, READ_ID) == (0, bytes.fromhex("0100 00000000 04900001"))


def test_a_repeated_late_or_damaged_frame_touches_no_port(client):
    first, second = (frame(BATCH, number, SESSION, WRITE_PORT) for number in (2, 3))
    assert client.exchange(first) == client.exchange(first)
    assert client.counts()["port_writes"] == 1
    assert client.exchange(second.replace(b"\x55", b"\x54"))[0] == GARBLED
    assert client.exchange(second.replace(b"\x55", b""))[0] == GARBLED
    assert client.exchange(frame(BATCH, 3, SESSION + 1, WRITE_PORT))[1] == NO_SESSION
    assert client.counts()["port_writes"] == 0
    assert client.exchange(second)[2] == 3
    assert client.exchange(first + bytes(40) + second)[2] == 3
    assert client.counts()["port_writes"] == 1


def test_the_sequence_goes_round(client):
    for client.sequence in (0x7000, 0xE000, 0xFFFE, -1, 0):
        assert client.ask(BATCH, WRITE_PORT) == (0, b"\1" + bytes(5))
    assert client.counts()["port_writes"] == 5


def test_a_bad_batch_is_refused_whole(client):
    address, size = client.hello[4:6]
    for step, status in [(b"\x0f", MALFORMED), (READ_ID[:2], MALFORMED), (b"\x31\0\0", MALFORMED),
                         (struct.pack("<BII", 7, address, 9000), MALFORMED),
                         (struct.pack("<BII", 8, address, 1), MALFORMED),
                         (struct.pack("<BII", 9, address - 1, 1), BAD_ADDRESS),
                         (struct.pack("<BII", 9, address + size - 1, 2), BAD_ADDRESS),
                         (struct.pack("<BII", 9, address + 1, 0xFFFFFFFF), BAD_ADDRESS)]:
        assert client.ask(BATCH, WRITE_PORT + step) == (status, b"")
    assert client.counts()["port_writes"] == 0


def test_a_poll_that_runs_out_ends_the_batch_on_time(client):
    poll = struct.pack("<BHBBI", 0x13, 0x2C80, 0, 0xFF, 2_000_000)
    _, reply = client.ask(BATCH, WRITE_PORT + poll + WRITE_PORT)
    done, waited, value = struct.unpack("<HIB", reply)
    counts = client.counts()
    assert (done, value, counts["port_writes"]) == (1, 0xFF, 1)
    assert 2_000_000 <= waited <= counts["busy_us"] <= 2_200_000


def test_a_machine_that_is_not_eisa_keeps_its_slots_and_nvram(ecu):
    ecu("floppy", "eisa.img")
    Path("isa.xml").write_text('<machine name="isa" eisa="no"/>')
    with Cable("isa.xml") as cable:
        client = Client(cable)
        assert client.hello[1] == 0
        assert client.ask(BATCH, READ_ID)[0] == NOT_EISA
        assert client.ask(BIOS, struct.pack("<H14x", 0xD802))[0] == NOT_EISA
        for counts in cable.at_boot, cable.counts():
            assert counts["slot_accesses"] == counts["store_calls"] == 0
    assert "not EISA" in cable.screen


def hello(version=1, address=0x50000, size=0x40000):
    return struct.pack("<BBHIII4s", version, 1, 640, 15360, address, size, b"\xff" * 4)


@contextmanager
def false_agent(greeting, answer, stale=()):
    """Answers each later request with (status, body), or hangs up for None.

    Before each answer it sends a refusal for each (sequence, session) offset in `stale`.
    """
    listener, spec = listen("unix")

    def serve():
        with listener, listener.accept()[0] as line, line.makefile("rb") as stream:
            while request := read_frame(stream):
                kind, _, sequence, session, _ = request
                reply = {SPEED: (0, b""), HELLO: (0, greeting)}.get(kind, answer)
                if reply is None:
                    break
                for earlier, other in stale:
                    line.sendall(frame(kind | REPLY, (sequence - earlier) & 0xFFFF, session ^ other,
                                       b"", 99))
                line.sendall(frame(kind | REPLY, sequence, session, reply[1], reply[0]))

    thread = threading.Thread(target=serve, daemon=True)
    thread.start()
    yield spec
    thread.join(60)


@pytest.mark.parametrize("greeting, answer, words", [
    (hello(version=2), None, "protocol version 2"),
    (hello()[:-1], None, "impossible answer"),
    (hello(address=0), None, "impossible answer"),
    (hello(size=0x60000), None, "impossible answer"),
    (hello(), (0, b""), "impossible answer"),
    (hello(), (0, b"\xff" * 4000), "impossible answer"),
    (hello(), (NO_SESSION, b""), "has restarted"),
    (hello(), (99, b""), "rejected a request"),
    (hello(), None, "was lost"),
], ids=range(9))
def test_the_agent_is_not_trusted(ecu, adl, greeting, answer, words):
    for program, command in (adl, "list"), (ecu, "show"):
        with false_agent(greeting, answer) as spec:
            assert words in " ".join(program("-M", spec, command, status=3).stderr.split())


def test_a_stale_answer_is_passed_over(adl):
    with false_agent(hello(), (NO_SESSION, b""), stale=[(1, 0), (0, 1)]) as spec:
        assert "has restarted" in adl("-M", spec, "list", status=3).stderr


def test_a_line_that_is_in_use_is_refused(adl):
    listener, spec = listen("unix")
    with listener, subprocess.Popen([adl.path, "-M", spec, "list"]) as first:
        with listener.accept()[0]:
            second = adl("-M", spec, "list", status=None)
            first.kill()
    assert second.returncode == 4 and "in use by adl" in second.stderr


def test_silence_ends_with_the_next_step(adl):
    listener, spec = listen("unix")
    with listener:
        assert "null-modem" in adl("-M", spec, "list", status=3).stderr


@pytest.mark.parametrize("spec, status, words", [
    ("serial:", 2, "name the device"),
    ("serial:plain", 2, "no serial device"),
    ("serial:plain,1234", 2, "115200"),
    ("serial:absent", 3, "cannot open absent"),
    ("unix:", 2, "path of a socket"),
    ("unix:absent", 3, "start the emulator"),
    ("tcp:4555", 2, "a host and a port"),
    ("tcp:localhost:http", 2, "a host and a port"),
    ("tcp:localhost:70000", 2, "a host and a port"),
])
def test_a_line_that_cannot_be_opened(adl, spec, status, words):
    Path("plain").touch()
    assert words in " ".join(adl("-M", spec, "list", status=status).stderr.split())
