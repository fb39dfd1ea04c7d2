"""Drives that cannot tell their size."""
from pathlib import Path

import pytest

from disks import TRACE, WRITING, board, disk, fill, holds, opcodes, spell, without

BRIDGE = "no-inquiry no-capacity no-mode-sense no-read10 no-verify old-sense"


def guess(blocks):
    return ["--assume-blocks", blocks] if blocks else []


@pytest.mark.parametrize("quirks", [BRIDGE, "no-capacity"], ids=["bridge", "scsi-2"])
@pytest.mark.parametrize("guessed", [None, 1, 1233, 1234, 1235, 3000000])
def test_the_end_is_found_whatever_the_guess(adl, machine, quirks, guessed):
    data = disk(machine, f'quirks="{quirks}"', blocks=1234, size=256)
    result = adl.json("image", "3:0", "out.img", *guess(guessed), *TRACE)
    assert (result["blocks"], result["block_size"], result["size_source"]) == (1234, 256, "refusal")
    assert "1234 blocks" in result["notices"][0] and holds("out.img", data)
    assert result["commands"] < 250 and not set(opcodes()) & WRITING
    assert adl.json("image", "3:0", "out.img")["compared"] == 1234


@pytest.mark.parametrize("blocks", [1, 2, 4096, 2**21 - 1, 2**21 + 5, 2**32 - 2])
def test_any_size_is_found(adl, machine, blocks):
    machine(board(f'<disk id="0" blocks="{blocks}" quirks="no-capacity"/>'))
    assert adl.json("--yes", "remap", "3:0", 0)["blocks"] == blocks


@pytest.mark.parametrize("variant", ["", 'variant="86box"'])
@pytest.mark.parametrize("size", [128, 512, 522, 8192])
def test_the_block_size_is_measured_with_or_without_a_residual(adl, machine, variant, size):
    data = fill("drive.img", 70, size)
    machine(f'<board slot="3" id="ADP0001" configured="enhanced" {variant}><disk id="0" '
            f'image="drive.img" block-size="{size}" bad="0" quirks="{BRIDGE}"/></board>')
    assert adl.json("image", "3:0", "out.img", status=1)["block_size"] == size
    assert holds("out.img", without(data, [(0, 0)], size))
    message = adl("image", "3:0", "new.img", "--assume-block-size", 1024, status=3).stderr
    assert f"blocks of {size} bytes" in message and not Path("new.img").exists()


@pytest.mark.parametrize("flaw", ['bad="{}"', 'noisy="{}"', 'failing="{}"'])
def test_bad_blocks_at_the_end_belong_to_the_disk(adl, machine, flaw):
    bad = [[500, 520], [990, 999]]
    data = disk(machine, f'quirks="{BRIDGE}" {flaw.format(spell(bad))}', blocks=1000)
    assert adl.json("image", "3:0", "out.img", status=1)["bad"] == bad
    assert holds("out.img", without(data, bad))


def test_a_refused_stretch_is_not_taken_for_the_end(adl, machine):
    disk(machine, 'quirks="no-capacity" failing="400-700" failing-sense="5/21/00"', blocks=1000)
    result = adl.json("scan", "3:0", status=1)
    assert (result["blocks"], result["bad"]) == (1000, [[400, 700]])


@pytest.mark.parametrize("guessed", [None, 500, 40000])
@pytest.mark.parametrize("quirk, blocks, flaws, source", [
    ("wraps", 1234, [], "wrap"), ("wraps", 1234, [(1220, 1233)], "wrap"),
    ("masks-address", 2048, [], "wrap"), ("masks-address", 1234, [(1, 1)], "refusal"),
    ("seeks-past-end", 1234, [(1000, 1233)], "last-readable")])
def test_a_drive_that_refuses_no_address_is_copied_once(adl, machine, guessed, quirk, blocks, flaws,
                                                        source):
    data = disk(machine, f'quirks="{BRIDGE} {quirk}" bad="{spell(flaws)}"', blocks=blocks)
    result = adl.json("image", "3:0", "out.img", *guess(guessed), status=bool(flaws))
    assert result["size_source"] == source and holds("out.img", without(data, flaws))


def test_readable_blocks_are_found_behind_damage_that_looks_like_the_end(adl, machine):
    data = disk(machine, 'quirks="no-capacity seeks-past-end" failing="700-997" '
                'failing-sense="3/14/01"', blocks=1000)
    adl("image", "3:0", "out.img", "--retries", 0, status=1)
    assert holds("out.img", without(data, [(700, 997)]))


def test_a_copy_of_the_first_blocks_is_not_taken_for_a_wrap(adl, machine):
    data = disk(machine, f'quirks="{BRIDGE}"', blocks=256) * 5
    Path("drive.img").write_bytes(data)
    adl("image", "3:0", "out.img")
    assert holds("out.img", data)


def test_an_empty_disk_that_wraps_needs_a_guess_which_is_called_unconfirmed(adl, machine):
    machine(board('<disk id="0" blocks="1234" quirks="no-capacity wraps"/>'))
    assert "--assume-blocks" in adl("image", "3:0", "out.img", status=3).stderr
    result = adl.json("image", "3:0", "out.img", *guess(1000))
    assert (result["blocks"], result["size_source"]) == (1000, "no-end")
    assert "size is unconfirmed" in adl("scan", "3:0", *guess(1000)).stdout


@pytest.mark.parametrize("fault", ["3/11/00", "4/44/00", "short"])
def test_read_capacity_may_fail_in_any_way(adl, machine, fault):
    data = disk(machine, f'faults="25:{fault}"', blocks=300)
    adl("image", "3:0", "out.img")
    assert holds("out.img", data)


def test_a_drive_that_gives_its_size_is_probed_only_for_a_larger_guess(adl, machine):
    disk(machine, blocks=300)
    for guessed, blocks, source in (None, 300, "given"), (100, 100, "given"), (400, 300, "refusal"):
        result = adl.json("scan", "3:0", *guess(guessed))
        assert (result["blocks"], result["size_source"]) == (blocks, source)


@pytest.mark.parametrize("fault", ["parity@30", "5/21/00@38"])
def test_a_drive_that_dies_while_it_is_probed_gets_no_size(adl, machine, fault):
    disk(machine, f'quirks="no-capacity" faults="28:{fault}"', blocks=9000)
    adl("image", "3:0", "out.img", status=3)
    assert not Path("out.img").exists()


def test_a_map_from_a_guess_that_was_too_high_is_carried_on(adl, machine):
    data = disk(machine, f'quirks="{BRIDGE}"', blocks=300)
    Path("out.img").write_bytes(data[:256 * 512])
    Path("out.img.map").write_text("# adl version 1\n# adl job image\n# adl block-size 512\n"
                                   "# adl blocks 4000\n0 ? 1\n0 0x20000 +\n0x20000 0x1D4000 ?\n")
    assert adl.json("image", "3:0", "out.img", *guess(4000))["rescued_now"] == 44
    assert holds("out.img", data)
