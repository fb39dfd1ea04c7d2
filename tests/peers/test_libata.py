"""adl beside ddrescue on an ATA disk with one bad sector, behind Linux's libata.

The guest boots once. QEMU's blkdebug fails each read of that sector, and its IDE disk then aborts
the command. Every /dev name here is the guest's.
"""
import hashlib
import json
import random
import shutil
from pathlib import Path

import pytest

import guest
from disks import without
from harness import BUILD, SANITIZED

pytestmark = pytest.mark.skipif(SANITIZED, reason="the sanitizers are too slow under emulation")

BLOCKS, BAD = 8192, 2600
DATA = random.Random("ata").randbytes(BLOCKS * 512)

SCRIPT = r"""
load sg; load sd_mod; load ata_piix
until [ -e /dev/sda ]; do sleep 0.1; done

run peer ddrescue -q --idirect /dev/sda peer.img peer.map
run peer-bad ddrescuelog --list-blocks=- peer.map
run image adl --json image /dev/sg0 ours.img
run sums sha256sum ours.img peer.img
run scan adl --json scan --read /dev/sda
run carried-on adl --json image /dev/sda peer.img peer.map --retries 0
"""


@pytest.fixture(scope="module")
def ran(tmp_path_factory):
    folder = tmp_path_factory.mktemp("guest")
    (folder / "ata.img").write_bytes(DATA)
    (folder / "faults").write_text(
        f'[inject-error]\nevent = "read_aio"\nerrno = "5"\nsector = "{BAD}"\n')
    peers = [Path(shutil.which(name)) for name in ("ddrescue", "ddrescuelog")]
    return guest.boot(folder, [BUILD / "adl/adl", *peers], SCRIPT, [
        "-drive", "if=none,id=ata,format=raw,rerror=report,file=blkdebug:faults:ata.img",
        "-device", "ide-hd,drive=ata"])


def document(result):
    assert result.status == 1, result.err
    return json.loads(result.out)


def test_we_copy_what_ddrescue_does(ran):
    assert ran["peer"].status == 0 and ran["peer-bad"].out.split() == [str(BAD)]
    ours = document(ran["image"])
    assert (ours["rescued"], ours["bad"]) == (BLOCKS - 1, [[BAD, BAD]])
    expected = hashlib.sha256(without(DATA, [(BAD, BAD)])).hexdigest()
    assert [line.split()[0] for line in ran["sums"].out.splitlines()] == [expected] * 2


@pytest.mark.parametrize("job", ["image", "scan"])
def test_the_sector_fails_with_no_medium_error(ran, job):
    (failure,) = document(ran[job])["failures"]
    assert (failure["kind"], failure["blocks"]) == ("aborted", [[BAD, BAD]])
    assert "B/00/00" in failure["reason"]


def test_ddrescues_image_is_found_to_be_of_this_disk(ran):
    result = document(ran["carried-on"])
    assert (result["compared"], result["rescued_now"], result["differs"]) == (BLOCKS - 1, 0, False)
