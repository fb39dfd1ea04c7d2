"""adl over real SG_IO in a QEMU guest, beside sg3_utils.

The guest boots once. It has scsi_debug (sg0, sda), a disk on an NCR 53C810 (sg1, sdb), and one on
an AMD 53C974 (sg2, sdc). Every /dev name here is the guest's.
"""
import hashlib
import json
import random
import re
import shutil
from pathlib import Path

import pytest

import guest
from harness import BUILD, SANITIZED

pytestmark = pytest.mark.skipif(SANITIZED, reason="the sanitizers are too slow under emulation")

NODES = ["sg0", "sg1", "sg2"]
# An odd number of blocks, so that the last transfer is a short one.
DISKS = {name: random.Random(name).randbytes(4099 * 512) for name in ("ncr", "amd")}

SCRIPT = r"""
debug=/sys/bus/pseudo/drivers/scsi_debug
load sg; load sd_mod
load scsi_debug dev_size_mb=4 scsi_level=2 delay=0
load sym53c8xx; load am53c974
load vfat; load nls_cp437; load nls_ascii; load loop
until [ -e /dev/sda -a -e /dev/sdb -a -e /dev/sdc ]; do sleep 0.1; done

run inventory adl --json inventory
for node in sg0 sg1 sg2; do
    run inq-$node sg_inq --only /dev/$node
    run readcap-$node sg_readcap --brief /dev/$node
done

run image-sg1 adl --json image /dev/sg1 sg1.img
run image-sdc adl --json image /dev/sdc sdc.img
sg_dd if=/dev/sg1 of=peer.img bs=512
run sums sha256sum sg1.img peer.img sdc.img
run scan-both adl --json scan --read /dev/sdb /dev/sg2
run twice adl scan /dev/sdb /dev/sg1

dd if=/dev/urandom of=/dev/sda bs=64k count=64 conv=fsync
dd if=/dev/sda of=debug.img bs=64k
echo 2 >$debug/opts
run scan-read adl --json --trace scan.trace scan --read /dev/sg0
run rescue adl --json image /dev/sda rescued.img
run peer-rescue sg_dd if=/dev/sg0 of=peer-rescued.img bs=512 coe=1
run peer-bad sh -c 'for block in $(seq 4658 4671); do
    sg_dd if=/dev/sg0 of=/dev/null bs=512 skip=$block count=1 2>/dev/null || echo $block; done'
run rescued-sums sha256sum rescued.img peer-rescued.img
echo 0 >$debug/opts
run replay adl --json scan --read scan.trace

sg_start --stop /dev/sg0
run peer-stopped sg_turs /dev/sg0
run started adl --json info /dev/sg0
run short cam_send /dev/sg0 12000000FF00
run resets cam_send /dev/sg0 reset-device 000000000000 reset-bus 000000000000
echo 4 >$debug/opts; echo 1 >$debug/every_nth
run timeout cam_send /dev/sg0 000000000000
echo 0 >$debug/opts; echo 0 >$debug/every_nth

printf 'n\np\n1\n\n\nw\n' | fdisk /dev/sda
mkdosfs /dev/sda1; mount -t vfat /dev/sda1 /mnt
run mounted-sg adl --yes wipe /dev/sg0
run mounted-sd adl --yes format /dev/sda
run mounted-read adl scan /dev/sg0
run partition adl --yes wipe /dev/sda1
run label-kept od -An -tx1 -j510 -N2 /dev/sda
umount /mnt
mkswap /dev/sda1; swapon /dev/sda1
run swap adl --yes wipe /dev/sg0
swapoff /dev/sda1
run held sh -c 'exec 3</dev/sg0; adl --yes wipe /dev/sda'
losetup /dev/loop0 debug.img
run looped adl --yes wipe debug.img
run not-scsi adl --yes wipe /dev/loop0
run wipe adl --yes wipe /dev/sg0
run label-gone od -An -tx1 -j510 -N2 /dev/sda

run restore adl --yes restore /dev/sg2 sg1.img
"""


@pytest.fixture(scope="module")
def folder(tmp_path_factory):
    return tmp_path_factory.mktemp("guest")


@pytest.fixture(scope="module")
def ran(folder):
    for name, data in DISKS.items():
        (folder / name).write_bytes(data)
    peers = [Path(shutil.which(f"sg_{tool}")) for tool in ("inq", "readcap", "dd", "start", "turs")]
    cards = [*guest.scsi_card("lsi53c810", folder / "ncr"),
             *guest.scsi_card("am53c974", folder / "amd")]
    return guest.boot(folder, [BUILD / "adl/adl", BUILD / "tests/tools/cam_send", *peers],
                      SCRIPT, cards)


def document(result, status=0):
    assert result.status == status, result.err
    return json.loads(result.out)


def sums(result):
    return [line.split()[0] for line in result.out.splitlines()]


@pytest.mark.parametrize("node", NODES)
def test_identity_and_capacity_are_those_of_sg3_utils(ran, node):
    devices = {device["address"]: device for device in document(ran["inventory"])["devices"]}
    assert sorted(devices) == [f"/dev/{name}" for name in NODES]
    ours = devices[f"/dev/{node}"]
    theirs = dict(re.findall(r"^ (\w[\w ]+): (.*?) *$", ran[f"inq-{node}"].out, re.MULTILINE))
    assert ours["type"] == "disk"
    assert ours["vendor"] == theirs["Vendor identification"]
    assert ours["product"] == theirs["Product identification"]
    assert ours["revision"] == theirs["Product revision level"]
    assert [ours["blocks"], ours["block_size"]] == [
        int(word, 16) for word in ran[f"readcap-{node}"].out.split()]


def test_images_are_exact_through_both_cards_and_both_kinds_of_node(ran):
    ncr, amd = (hashlib.sha256(data).hexdigest() for data in DISKS.values())
    assert sums(ran["sums"]) == [ncr, ncr, amd]
    assert document(ran["image-sg1"])["sha256"] == ncr
    assert document(ran["image-sdc"])["sha256"] == amd


def test_restore_is_exact(ran, folder):
    assert ran["restore"].status == 0, ran["restore"].err
    assert (folder / "amd").read_bytes() == DISKS["ncr"]


def test_two_drives_are_scanned_at_once_but_not_one_twice(ran):
    devices = document(ran["scan-both"])["devices"]
    assert [(device["blocks"], device["bad"]) for device in devices] == [(4099, [])] * 2
    assert ran["twice"].status == 2 and "twice" in ran["twice"].err


@pytest.mark.parametrize("job", ["scan-read", "rescue", "replay"])
def test_bad_blocks_are_those_that_sg_dd_cannot_read(ran, job):
    theirs = list(map(int, ran["peer-bad"].out.split()))
    ours = document(ran[job], status=1)["bad"]
    assert len(theirs) == 10
    assert [block for first, last in ours for block in range(first, last + 1)] == theirs


def test_a_rescue_saves_what_sg_dd_does(ran):
    ours, theirs = sums(ran["rescued-sums"])
    assert ours == theirs


def test_a_stopped_drive_is_started(ran):
    assert ran["peer-stopped"].status != 0
    assert document(ran["started"])["state"] == "ready"


def test_a_short_reply_has_a_residual(ran):
    assert ran["short"].out.startswith(f"ok scsi=00 residual={255 - 96} ")


def test_resets_reach_the_drive(ran):
    assert re.fullmatch(r"(ok\nerror scsi=02 .* sense=6/29\n){2}", ran["resets"].out)


def test_a_timeout_is_a_failure_though_the_status_is_good(ran):
    assert ran["timeout"].out.startswith("timeout scsi=00 ")


@pytest.mark.parametrize("attempt, status, words", [
    ("mounted-sg", 4, "mounted on /mnt"),
    ("mounted-sd", 4, "mounted on /mnt"),
    ("swap", 4, "in use"),
    ("held", 4, "in use"),
    ("looped", 4, "/dev/loop0"),
    ("partition", 2, "is a partition"),
    ("not-scsi", 2, "not a SCSI device"),
    ("mounted-read", 0, "mounted on /mnt"),
])
def test_a_disk_in_use_is_refused(ran, attempt, status, words):
    assert ran[attempt].status == status, ran[attempt].err
    assert words in " ".join(ran[attempt].err.split())


def test_the_same_disk_is_wiped_once_it_is_free(ran):
    assert ran["label-kept"].out.split() == ["55", "aa"]
    assert ran["wipe"].status == 0, ran["wipe"].err
    assert ran["label-gone"].out.split() == ["00", "00"]
