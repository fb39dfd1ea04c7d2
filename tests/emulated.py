"""The agent on the emulated PC of tests/tools/pc.c, and the wire format from docs/agent.md."""
import json
import os
import socket
import struct
import subprocess
import zlib
from xml.etree import ElementTree

from harness import BUILD

PC = BUILD / "tests/tools/pc"
SPEED, HELLO, BATCH, BIOS, REPLY, GARBLED = 1, 2, 3, 4, 0x80, 0xFF


def boot(machine, *options, keys="", image="eisa.img"):
    """Boots until no key is left to type. Returns the screen, with its line breaks undone."""
    done = subprocess.run([PC, "-k", keys, *map(str, options), machine, image], check=True,
                          stdout=subprocess.PIPE, encoding="cp437", timeout=300)
    assert "FAULT" not in done.stdout, done.stdout
    assert max(map(len, done.stdout.splitlines())) < 80
    return " ".join(done.stdout.split())


class Cable:
    """A running agent. `spec` is for -M, and `kind` is how it begins."""

    def __init__(self, machine, *options, kind="unix", image="eisa.img"):
        if kind == "serial":
            fd, self.held = os.openpty()
            self.spec = f"serial:{os.ttyname(self.held)}"
        else:
            listener, self.spec = listen(kind)
            fd, self.held = listener.detach(), None
        self.process = subprocess.Popen([PC, "-l", str(fd), *map(str, options), machine, image],
                                        pass_fds=[fd], stdin=subprocess.PIPE,
                                        stdout=subprocess.PIPE, encoding="cp437")
        os.close(fd)
        self.screen = ""
        self.at_boot = self.counts()

    def counts(self):
        """Since the last call."""
        self.process.stdin.write("\n")
        self.process.stdin.flush()
        while not (line := self.process.stdout.readline()).startswith("{"):
            assert line, self.screen
            self.screen += line
        return json.loads(line)

    def __enter__(self):
        return self

    def __exit__(self, *_):
        self.screen += self.process.communicate(timeout=60)[0]
        if self.held is not None:
            os.close(self.held)
        assert self.process.returncode == 0 and "FAULT" not in self.screen, self.screen


def listen(kind):
    listener = socket.socket(socket.AF_UNIX if kind == "unix" else socket.AF_INET)
    if kind == "unix" and os.path.exists("com"):
        os.unlink("com")
    listener.bind("com" if kind == "unix" else ("127.0.0.1", 0))
    listener.listen()
    return listener, "unix:com" if kind == "unix" else f"tcp:127.0.0.1:{listener.getsockname()[1]}"


def frame(kind, sequence, session, body=b"", status=0):
    plain = struct.pack("<BBHI", kind, status, sequence, session) + body
    coded = b""
    for run in (plain + struct.pack("<I", zlib.crc32(plain))).split(b"\0"):
        while len(run) >= 254:
            coded, run = coded + b"\xff" + run[:254], run[254:]
        coded += bytes([len(run) + 1]) + run
    return bytes(8) + coded + bytes(2)


def read_frame(stream):
    """Returns (type, status, sequence, session, body), or None at the end of the stream."""
    coded = plain = b""
    while (byte := stream.read(1)) != b"\0" or not coded:
        if not byte:
            return None
        coded += byte.strip(b"\0")
    while coded:
        plain += coded[1:coded[0]] + b"\0" * (coded[0] < 255 and coded[0] < len(coded))
        coded = coded[coded[0]:]
    assert plain[-4:] == struct.pack("<I", zlib.crc32(plain[:-4]))
    return (*struct.unpack("<BBHI", plain[:8]), plain[8:-4])


def stored(ecu, machine):
    """The packed records that a machine holds, by slot."""
    ecu("-M", machine, "--yes", "capture", "capture.xml")
    records = ElementTree.parse("capture.xml").iter("record")
    found = {int(record.get("slot")): bytes.fromhex(record.text) for record in records}
    os.unlink("capture.xml")
    return found
