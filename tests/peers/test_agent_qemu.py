"""The floppy that we ship, under QEMU's processor, BIOS, floppy controller, UART and IDE disk."""
import json
import re
import socket
import subprocess
import time
from pathlib import Path

import pytest

from harness import ROOT

PATIENCE = 120


class Qemu:
    def __init__(self, *options):
        self.monitor, theirs = socket.socketpair()
        self.process = subprocess.Popen(
            ["qemu-system-i386", "-accel", "tcg", "-m", "16", "-nodefaults", "-display", "none",
             "-vga", "cirrus", "-boot", "a", "-drive", "if=floppy,format=raw,file=eisa.img",
             "-chardev", f"socket,id=qmp,fd={theirs.fileno()}", "-mon", "qmp,mode=control",
             *options], pass_fds=[theirs.fileno()], stdin=subprocess.DEVNULL)
        theirs.close()
        self.replies = self.monitor.makefile()
        self.ask("qmp_capabilities")

    def __enter__(self):
        return self

    def __exit__(self, *_):
        self.process.kill()
        self.process.wait()
        self.monitor.close()

    def ask(self, command, **arguments):
        self.monitor.sendall(json.dumps({"execute": command, "arguments": arguments}).encode())
        while "return" not in (reply := json.loads(self.replies.readline())):
            assert "error" not in reply, reply

    def press(self, key):
        self.ask("send-key", keys=[{"type": "qcode", "data": key}])

    def await_text(self, words):
        deadline = time.monotonic() + PATIENCE
        while True:
            self.ask("pmemsave", val=0xB8000, size=4000, filename="screen")
            screen = re.sub(r"\s+", " ", Path("screen").read_bytes()[::2].decode("cp437"))
            if words in screen:
                return screen
            assert time.monotonic() < deadline, screen
            time.sleep(0.2)


@pytest.mark.parametrize("size", [1440, 1200, 720])
def test_boots_and_declines_a_machine_that_is_not_eisa(ecu, size):
    ecu("floppy", "--size", size, "eisa.img")
    with Qemu("-M", "isapc", "-serial", "null") as qemu:
        screen = qemu.await_text("Q: restart")
    assert "This machine is not EISA" in screen
    assert "640 KB base, 15360 KB extended" in screen
    assert "no EISA bus" in ecu("-M", "eisa.img", "show", status=3).stderr


def test_inventory_identifies_the_ide_disk_over_com2(ecu, adl):
    ecu("floppy", "eisa.img")
    with open("disk.raw", "wb") as disk:
        disk.truncate(40 << 20)
    with Qemu("-M", "pc", "-serial", "null", "-serial", "unix:com2,server=on,wait=off",
              "-drive", "if=none,id=disk,format=raw,file=disk.raw",
              "-device", "ide-hd,drive=disk,bus=ide.0,ver=9.9", "-device", "ide-cd,bus=ide.1"):
        devices = adl.json("-M", "unix:com2", "inventory")["devices"]
    assert [(d["address"], d["product"], d["revision"], d["blocks"]) for d in devices] == [
        ("ata0:0", "QEMU HARDDISK", "9.9", 81920)]


@pytest.fixture
def eisa_options():
    """The option ROM, and ID ports for a system board and an AHA-1740A in slot 3."""
    source = ROOT / "tests/peers/eisa_rom"
    subprocess.run(["gcc", "-m16", "-march=i386", "-Os", "-ffreestanding", "-nostdlib", "-static",
                    "-fno-pie", "-no-pie", "-fcf-protection=none", "-fno-stack-protector",
                    "-Wl,--build-id=none,-e,0", "-T", source / "rom.ld", "-o", "eisa.rom",
                    source / "entry.S", source / "services.c"], check=True)
    rom = Path("eisa.rom").read_bytes().ljust(4095, b"\0")
    Path("eisa.rom").write_bytes(rom + bytes([-sum(rom) & 0xFF]))
    options = ["-M", "pc", "-option-rom", "eisa.rom", "-serial", "unix:com1,server=on,wait=off"]
    for slot, board in {0: "11AF0101", 3: "04900001"}.items():
        for port, byte in enumerate(bytes.fromhex(board), slot << 12 | 0xC80):
            options += ["-chardev", f"null,id=p{port}",
                        "-device", f"isa-debugcon,chardev=p{port},iobase={port},readback={byte}"]
    return options


def stored_irqs(ecu, machine):
    """With a new database there is no draft, so this shows what the machine holds."""
    Path("new.db").unlink(missing_ok=True)
    slots = ecu.json("--db", "new.db", "-M", machine, "show", 3)["slots"]
    return [irq for function in slots[0]["functions"] for irq in function["irqs"]]


def test_a_saved_configuration_survives_a_reset(ecu, eisa_options):
    ecu("floppy", "eisa.img")
    with Qemu(*eisa_options) as qemu:
        qemu.await_text("0 stored records are copied")
        ecu("-M", "eisa.img", "pin", 3, "irq=15")
        ecu("-M", "eisa.img", "save", "--yes")
        qemu.ask("system_reset")
        qemu.await_text("Press Y")
        qemu.press("y")
        qemu.await_text("Done: the new configuration was written and read back")
        qemu.ask("system_reset")
        qemu.await_text("2 stored records are copied")
        assert stored_irqs(ecu, "eisa.img") == [15]

        ecu("-M", "unix:com1", "pin", 3, "irq=10")
        ecu("-M", "unix:com1", "save", "--yes")
        qemu.ask("system_reset")
        assert stored_irqs(ecu, "unix:com1") == [10]
