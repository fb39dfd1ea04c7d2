"""Disk images whose partition table mtools wrote, and ways to read `adl drives`."""
import os
import subprocess
from pathlib import Path

MIB = 2048  # in blocks


def partition(blocks, heads, sectors, *options, name="disk.img"):
    with open(name, "wb") as image:
        image.truncate(blocks * 512)
    Path("mtoolsrc").write_text(f'drive c: file="{name}" partition=1\n')
    subprocess.run(["mpartition", "-I", "-c", "-a", "-t", str(blocks // heads // sectors),
                    "-h", str(heads), "-s", str(sectors), *options, "c:"], check=True,
                   env={**os.environ, "MTOOLSRC": "mtoolsrc"})


def partitioned(mib, heads, sectors, id=0):
    """A <disk> with one active partition."""
    partition(mib * MIB, heads, sectors, name=f"disk{id}.img")
    return f'<disk id="{id}" image="disk{id}.img"/>'


def disks(*ids):
    return "".join(f'<disk id="{id}"/>' for id in ids)


def isa(model, inside, more=""):
    return f'<adapter model="{model}" port="0x330" {more}>{inside}</adapter>'


def slot(number, *inside, id="ADP0001"):
    return f'<board slot="{number}" id="{id}">{"".join(inside)}</board>'


def numbers(adl, *options):
    return [(drive["number"], drive["address"])
            for drive in adl.json("drives", *options)["drives"]]


def shape(drive):
    return drive["heads"], drive["sectors"]
