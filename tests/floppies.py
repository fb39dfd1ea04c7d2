"""A small machine, and its boot floppy eisa.img."""
import struct
import subprocess
import zlib
from pathlib import Path

from emulated import boot, stored

BOARDS = '<board slot="0" id="DMO0101"/><board slot="3" id="ADP0001"/>'
FLOPPY = ("-M", "eisa.img")


def describe(attributes="", boards=BOARDS):
    Path("pc.xml").write_text(f'<machine name="pc" {attributes}>{boards}</machine>')


def said(done):
    return " ".join((done.stdout + done.stderr).split())


def tool(*command):
    return subprocess.run(command, check=True, stdout=subprocess.PIPE).stdout


def content_of(name):
    return tool("mtype", "-i", "eisa.img", f"::{name}")


def overwrite(name, offset, data):
    """Changes a file on the floppy with mtools, which may also move it."""
    content = bytearray(content_of(name))
    content[offset:offset + len(data)] = data
    Path(name).write_bytes(content)
    tool("mcopy", "-o", "-i", "eisa.img", name, "::")


def irq(ecu, machine="pc.xml"):
    """The adapter's; by default, in the simulated machine itself."""
    functions = ecu.json("-M", machine, "show", 3)["slots"][0]["functions"]
    return next(line for function in functions for line in function["irqs"])


def prepare(ecu):
    """The records of a configured machine, for which a change to IRQ 15 waits on the floppy."""
    describe()
    ecu("-M", "pc.xml", "save", "--yes")
    ecu("floppy", "eisa.img")
    boot("pc.xml")
    ecu(*FLOPPY, "pin", 3, "irq=15")
    ecu(*FLOPPY, "save", "--yes")
    return stored(ecu, "pc.xml")


def stage(number, records, cut=0):
    """A job made as docs/agent.md describes it, with no help from `ecu`."""
    job = struct.pack("<IHHH", number, 0, 0x100, 0x100) + content_of("MACHINE.DAT")[24:92]
    for slot in range(64):
        job += struct.pack("<H", len(records.get(slot, b""))) + records.get(slot, b"")
    job = job[:len(job) - cut]
    seal = b"EISA" + struct.pack("<III", 1, 16 + len(job), zlib.crc32(job))
    overwrite("PENDING.DAT", 0, seal + job)
