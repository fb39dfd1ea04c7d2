"""`adl firmware checksum` on a large HEX file, beside objcopy reading the same file."""
import random
import subprocess
from pathlib import Path
from typing import Iterator

from harness import ADL, Row, compare

IMAGE_MIB = 8


def run(folder: Path) -> Iterator[Row]:
    image, text = folder / "image.bin", folder / "image.hex"
    image.write_bytes(random.Random(1).randbytes(IMAGE_MIB << 20))
    subprocess.run(["objcopy", "-I", "binary", "-O", "ihex", image, text], check=True)
    ours, peer = compare([ADL, "firmware", "checksum", text],
                         ["objcopy", "-I", "ihex", "-O", "binary", text, folder / "copy.bin"])
    yield Row(f"`adl firmware checksum`, {text.stat().st_size >> 20} MiB of HEX", str(ours),
              f"`objcopy -I ihex`: {peer}", "no slower", ours.seconds <= peer.seconds)
