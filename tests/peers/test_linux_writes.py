"""What Linux, USB bridges and sg_format make of adl's writes and requests, in a QEMU guest.

The guest boots once. It has scsi_debug (sg0, sda), a disk on an NCR 53C810 (sg1, sdb), and a USB
disk (sg2, sdc). Every /dev name here is the guest's.
"""
import json
import random
import re
import shutil
import struct
from pathlib import Path

import pytest

import guest
from harness import BUILD, SANITIZED

pytestmark = pytest.mark.skipif(SANITIZED, reason="the sanitizers are too slow under emulation")

BLOCKS = 1027
USB_DATA = random.Random(1).randbytes(BLOCKS * 512)
# One partition, of 500 blocks from block 63.
LABELLED = (bytes(446) + struct.pack("<4xB3xII", 0x83, 63, 500)).ljust(510, b"\0") + b"\x55\xaa"

SCRIPT = r"""
debug=/sys/bus/pseudo/drivers/scsi_debug
load sg; load sd_mod
load scsi_debug dev_size_mb=4 scsi_level=2 delay=0
load sym53c8xx
until [ -e /dev/sda -a -e /dev/sdb ]; do sleep 0.1; done
load xhci-pci; load usb-storage delay_use=0
until [ -e /dev/sdc ]; do sleep 0.1; done
known() { grep -o "[0-9]* $1[0-9]*$" /proc/partitions; }

dd if=/dev/sdb of=label.img count=1
for node in sg0 sda; do
    run restore-$node adl --yes restore /dev/$node label.img
    run restored-$node known sda
    run wipe-$node adl --yes wipe /dev/$node
    run wiped-$node known sda
done

run cached sh -c 'exec 3<>/dev/sda; echo cached >&3; adl --yes wipe /dev/sg0'
run after-cached od -An -tx1 -N2 /dev/sda

mv /dev/sda /dev/hidden
run no-twin adl --yes wipe /dev/sg0
mv /dev/hidden /dev/sda

# The first is stopped while it has the drive, whose commands each take 0.1 s meanwhile.
echo 25 >$debug/delay
adl --trace first scan --read /dev/sg0 >/dev/null 2>&1 &
until [ -s first ]; do sleep 0.05; done
kill -STOP $!
run second adl info /dev/sda
kill -KILL $!; wait
until echo 0 >$debug/delay; do sleep 0.1; done

# These change behind the kernel's back, as they do in a format.
adl --yes restore /dev/sg0 label.img
echo 20 >$debug/virtual_gb
run stale-size known sda
run busy sh -c 'exec 3</dev/sda1; adl --yes wipe /dev/sg0'
run new-size known sda
for node in sg1 sdb; do
    blockdev --flushbufs /dev/sdb
    sg_dd if=label.img of=/dev/sg1 bs=512; blockdev --rereadpt /dev/sdb
    sg_dd if=/dev/zero of=/dev/sg1 bs=512 count=1
    run stale-$node known sdb
    run format-$node adl --yes format /dev/$node
    run formatted-$node known sdb
done

ours() { adl --yes --trace sent format /dev/sg0 "$@" >&2; grep -m1 cdb=15 sent; rm sent; }
theirs() { sg_format --six --quick -vvvv "$@" /dev/sg0 2>&1; }
run ours-size ours --block-size 4096
run theirs-size theirs --format --size=4096
run ours-count ours --blocks 20000000
run theirs-count theirs --resize --count=20000000
run ours-max ours --blocks max
run theirs-max theirs --resize --count=-1

echo 3000 >$debug/virtual_gb
run huge-scan adl scan /dev/sg0
run huge-format adl --yes format /dev/sda

run usb-info adl --json --trace info.trace info /dev/sg2
run usb-image adl --json --trace image.trace image /dev/sdc usb.img
run usb-sum cmp usb.img /dev/sdc
run usb-replay adl image image.trace replayed.img
run usb-sent grep -ho 'cdb=[0-9A-F]*' info.trace image.trace
"""


@pytest.fixture(scope="module")
def ran(tmp_path_factory):
    folder = tmp_path_factory.mktemp("guest")
    (folder / "ncr").write_bytes(LABELLED.ljust(BLOCKS * 512, b"\0"))
    (folder / "usb").write_bytes(USB_DATA)
    devices = [*guest.scsi_card("lsi53c810", folder / "ncr"), "-device", "qemu-xhci",
               "-drive", f"if=none,id=usb,format=raw,file={folder / 'usb'}",
               "-device", "usb-storage,drive=usb"]
    peers = [Path(shutil.which(f"sg_{tool}")) for tool in ("dd", "format")]
    return guest.boot(folder, [BUILD / "adl/adl", *peers], SCRIPT, devices)


def known(result):
    """The kernel's sizes in KiB, by name."""
    return {name: int(size) for size, name in map(str.split, result.out.splitlines())}


@pytest.mark.parametrize("node", ["sg0", "sda"])
def test_the_kernel_rereads_the_partitions_after_a_restore_and_a_wipe(ran, node):
    for job in ("restore", "wipe"):
        assert ran[f"{job}-{node}"].status == 0 and "warning" not in ran[f"{job}-{node}"].err
    assert known(ran[f"restored-{node}"]) == {"sda": 4096, "sda1": 250}
    assert known(ran[f"wiped-{node}"]) == {"sda": 4096}


def test_a_kernel_that_will_not_reread_them_is_warned_of(ran):
    assert ran["busy"].status == 0
    assert "blockdev --rereadpt /dev/sda" in " ".join(ran["busy"].err.split())


def test_another_programs_cached_write_does_not_land_on_ours(ran):
    assert ran["cached"].status == 0 and ran["after-cached"].out.split() == ["00", "00"]


def test_a_disk_whose_block_node_is_missing_is_not_written(ran):
    assert ran["no-twin"].status == 4 and "cannot tell whether" in ran["no-twin"].err


def test_two_programs_do_not_share_a_drive(ran):
    assert ran["second"].status == 4 and "in use by adl" in ran["second"].err


def test_the_kernel_rereads_the_size_even_while_a_partition_is_open(ran):
    assert known(ran["stale-size"])["sda"] == 4096
    assert known(ran["new-size"])["sda"] == 20 << 20


@pytest.mark.parametrize("node", ["sg1", "sdb"])
def test_qemu_is_found_to_pretend_a_format_of_a_blank_disk_which_is_then_reread(ran, node):
    assert ran[f"format-{node}"].status == 3 and "pretended" in ran[f"format-{node}"].err
    assert list(known(ran[f"stale-{node}"])) == ["sdb", "sdb1"]
    assert list(known(ran[f"formatted-{node}"])) == ["sdb"]


@pytest.mark.parametrize("change", ["size", "count", "max"])
def test_the_block_descriptor_is_the_one_that_sg_format_sends(ran, change):
    dump = ran[f"theirs-{change}"].out.split("parameter list")[1].splitlines()[1]
    theirs = bytes.fromhex("".join(re.findall(r"\b[0-9a-f]{2}\b", dump)))
    ours = bytes.fromhex(re.findall(r"data=(\w+)", ran[f"ours-{change}"].out)[0]).ljust(12, b"\0")
    assert ours[3:12] == theirs[3:12] and ours[3] == 8


@pytest.mark.parametrize("job, status", [("huge-scan", 3), ("huge-format", 4)])
def test_a_disk_of_3000_gib_is_too_large(ran, job, status):
    assert ran[job].status == status and "too large" in ran[job].err


def test_a_usb_disk_is_sent_only_what_linux_sends_it(ran):
    cdbs = [bytes.fromhex(word[4:]) for word in ran["usb-sent"].out.split()]
    assert {(cdb[1], cdb[4]) for cdb in cdbs if cdb[0] == 0x12} == {(0, 36)}
    assert {cdb[4] for cdb in cdbs if cdb[0] == 0x1A} == {192}
    assert 8 not in {cdb[2] & 0x3F for cdb in cdbs if cdb[0] == 0x1A}
    reads = [struct.unpack(">2xIxHx", cdb) for cdb in cdbs if cdb[0] == 0x28]
    assert {count for first, count in reads if first + count > BLOCKS - 8} == {1}


def test_a_usb_disk_is_still_described_and_imaged(ran):
    assert 8 in [page["code"] for page in json.loads(ran["usb-info"].out)["pages"]]
    assert [ran[f"usb-{job}"].status for job in ("image", "sum", "replay")] == [0, 0, 0]
