"""ZIPs as PKZIP 1 made them. No tool still writes these, so Info-ZIP's unzip vouches for ours."""
import itertools
import random
import struct
import subprocess
import zlib
from pathlib import Path

import pytest

KEPT = Path("data/eisautils/library/!AAA0001.CFG")


def text(lines):
    seeded = random.Random(lines)
    remarks = ("; " + "".join(seeded.choices("abcdefghijk  ", k=60)) for _ in range(lines))
    return "\r\n".join(['BOARD ID = "AAA0001" NAME = "Card" MFR = "Acme" CATEGORY = "NET"',
                        ";" * 400, *remarks, ""]).encode()


def field(value, width):
    return f"{value:0{width}b}"[::-1]


def packed(bits):
    return bytes(int(bits[at:at + 8][::-1], 2) for at in range(0, len(bits), 8))


def tree(lengths):
    """The tree's stored form and its codes, by the Shannon-Fano rule of PKWARE's APPNOTE."""
    runs = [(length, len(list(group))) for (length, _), group in
            itertools.groupby((length, symbol // 16) for symbol, length in enumerate(lengths))]
    codes, code = {}, 0
    for symbol in reversed(sorted(range(len(lengths)), key=lambda each: lengths[each])):
        codes[symbol] = f"{code:016b}"[:lengths[symbol]]
        code += 1 << 16 - lengths[symbol]
    stored = "".join(field(length - 1, 4) + field(count - 1, 4) for length, count in runs)
    return field(len(runs) - 1, 8) + stored, codes


def implode(data, flags):
    least, low = 3 if flags & 4 else 2, 7 if flags & 2 else 6
    literal_tree, literals = tree([9] * 64 + [7] * 64 + [9] * 64 + [8] * 64)
    match_tree, matches = tree([7] * 32 + [5] * 16 + [6] * 16)
    bits, at = [literal_tree * (least - 2), match_tree * 2], 0
    while at < len(data):
        start = data.rfind(data[at:at + least], max(0, at - (64 << low)), at + least - 1)
        if start < 0 or at + least > len(data):
            bits += ["1", literals[data[at]] if least == 3 else field(data[at], 8)]
            at += 1
            continue
        more, distance = 0, at - start - 1
        while more < 318 and data[at + least + more:][:1] == data[start + least + more:][:1]:
            more += 1
        bits += ["0", field(distance % (1 << low), low), matches[distance >> low],
                 matches[min(more, 63)], field(more - 63, 8) if more >= 63 else ""]
        at += least + more
    return packed("".join(bits))


def shrink(data, _):
    table, free, width, bits, code = {}, list(range(8191, 256, -1)), 9, [], data[0]
    for byte in [*data[1:], None]:
        if (code, byte) in table:
            code = table[code, byte]
            continue
        while code >> width:
            bits += [field(256, width), field(1, width)]
            width += 1
        bits.append(field(code, width))
        if not free:
            bits += [field(256, width), field(2, width)]
            prefixes = {prefix for prefix, _ in table}
            table = {key: made for key, made in table.items() if made in prefixes}
            free = sorted(set(range(257, 8192)) - set(table.values()), reverse=True)
        table[code, byte] = free.pop()
        code = byte
    return packed("".join(bits))


def archive(data, method, flags, before=b""):
    body = (shrink if method == 1 else implode)(data, flags)
    common = struct.pack("<5H3I2H", 10, flags, method, 0, 0x1861, zlib.crc32(data), len(body),
                         len(data), 5, 0)
    member = before + b"PK\3\4" + common + b"A.CFG" + body
    index = b"PK\1\2\x0b\0" + common + struct.pack("<3H2I", 0, 0, 0, 0, len(before)) + b"A.CFG"
    end = b"PK\5\6" + struct.pack("<4H2IH", 0, 0, 1, 1, len(index), len(member), 0)
    return member + index + end


@pytest.mark.parametrize("lines, method, flags, before", [
    (100, 6, 0, b""), (100, 6, 2, b""), (100, 6, 4, b""), (200, 6, 6, b"MZ" + bytes(2000)),
    (10, 1, 0, b""), (1500, 1, 0, b""),
], ids=["4K", "8K", "4K with literals", "unpacks itself", "shrunk", "shrunk until pruned"])
def test_it_reads_what_unzip_reads(ecu, lines, method, flags, before):
    Path("OLD.EXE").write_bytes(archive(text(lines), method, flags, before))
    assert subprocess.check_output(["unzip", "-p", "OLD.EXE"]) == text(lines)
    ecu("library", "add", "OLD.EXE")
    assert KEPT.read_bytes() == text(lines)


@pytest.mark.parametrize("method", [1, 6])
def test_damage_is_noticed(ecu, method):
    data = bytearray(archive(text(20), method, 0))
    data[len(data) // 2] ^= 0x10
    Path("OLD.ZIP").write_bytes(data)
    done = ecu("library", "add", "OLD.ZIP", status=None)
    assert done.returncode in (1, 2) and "cannot be unpacked" in done.stdout + done.stderr
    assert not KEPT.exists()
