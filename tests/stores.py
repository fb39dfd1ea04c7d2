"""Stored formats, built and read from their published layouts with none of the programs' code."""
import struct

LISTS = (("memory", 0x02, 7), ("irqs", 0x04, 2), ("dmas", 0x08, 2), ("ports", 0x10, 3))


def board_id(text):
    letters = sum((ord(c) - 64) << shift for c, shift in zip(text, (10, 5, 0)))
    return struct.pack(">H", letters) + bytes.fromhex(text[3:])


def function(flags, content, selections=b"\0"):
    body = bytes([len(selections)]) + selections + bytes([flags]) + content
    return struct.pack("<H", len(body)) + body


def irq_function(line):
    return function(0x04, bytes([line, 0]))


def record(name, *functions, flags=0, checksum=0):
    return (board_id(name) + struct.pack("<HH", flags, 0) + b"".join(functions)
            + struct.pack("<HH", 0, checksum))


def escd(*boards):
    """Each board is (slot, record)."""
    body = b"".join(struct.pack("<HBx", len(data) + 4, slot) + data for slot, data in boards)
    image = struct.pack("<H4sBBB3x", len(body) + 14, b"ACFG", 0, 2, len(boards)) + body
    return image + struct.pack("<H", -sum(image) & 0xFFFF)


def escd_records(image):
    """The inverse of escd()."""
    assert (sum(image[:-2]) + int.from_bytes(image[-2:], "little")) & 0xFFFF == 0
    boards, at = [], 12
    for _ in range(image[8]):
        length, slot = struct.unpack_from("<HB", image, at)
        boards.append((slot, image[at + 4:at + length]))
        at += length
    return boards


def _resource(name, entry):
    if name == "memory":
        first = int.from_bytes(entry[2:5], "little") * 256
        return [first, first + (int.from_bytes(entry[5:], "little") or 65536) * 1024 - 1]
    if name == "ports":
        first = int.from_bytes(entry[1:], "little")
        return [first, first + (entry[0] & 31)]
    return entry[0] & 15


def _resources(body):
    at = body[0] + 2
    flags = body[at - 1]
    if flags & 1:
        at += 1 + body[at]
    found = {name: [] for name, _, _ in LISTS}
    for name, flag, size in LISTS:
        more = flags & flag and not flags & 0x40
        while more:
            found[name].append(_resource(name, body[at:at + size]))
            more = body[at] & 0x80
            at += size
    return found


def record_resources(data):
    """For each function, its irqs, dmas, ports and memory as the JSON output spells them."""
    functions, at = [], 8
    while length := int.from_bytes(data[at:at + 2], "little"):
        functions.append(_resources(data[at + 2:at + 2 + length]))
        at += 2 + length
    return functions


def hp_eeprom(*slots):
    """Each slot is None or (ID, functions)."""
    table, data, start = b"", b"", 20 + 48 * len(slots)
    for slot in slots:
        if slot is None:
            table += b"\xff" * 4 + bytes(44)
            continue
        body = b"".join(slot[1]) + b"\0\0"
        table += board_id(slot[0]) + struct.pack(">IIHHH30x", start + len(data), 1, 0,
                                                 len(slot[1]), len(body))
        data += body
    return (struct.pack(">IBBBB12x", 7, 0, 1, 0, len(slots)) + table + data).ljust(8192, b"\xff")


def record_functions(data):
    """For each function, its selections and all that follows them."""
    functions, at = [], 8
    while length := int.from_bytes(data[at:at + 2], "little"):
        body = data[at + 2:at + 2 + length]
        functions.append((body[1:1 + body[0]], body[1 + body[0]:]))
        at += 2 + length
    return functions


def rewritten(data):
    """The record as AMI's BIOS writes it back."""
    body = data[:8] + b"".join(function(rest[0], rest[1:]) for _, rest in record_functions(data))
    return body + struct.pack("<HH", 0, -sum(body) & 0xFFFF)


def ami_store(*boards, origin=0x50):
    """The 8 KiB of an AIR 54TDP, under the header of an empty ESCD. A board is (slot, record)."""
    store, at = bytearray(8192), 0x14C
    store[:12] = struct.pack("<H4xHHH", 0xAA55, 0x42, 0x50, 0x140)
    store[0xF0:0xF3] = b"AMI"
    store[0x140:0x14E] = bytes.fromhex("0E004143464701020000 0000DEFE")
    for index, (slot, data) in enumerate(boards):
        struct.pack_into("<H", store, 0x5E + 2 * index, at - origin)
        struct.pack_into(f"<HBx{len(data)}s", store, at, len(data) + 4, slot, data)
        at += len(data) + 4
    struct.pack_into("<HH2xHB", store, 0x54, 0x1FB0, 8192 - at, at - 0x50, len(boards))
    struct.pack_into("<H", store, 0x52, sum(store[0x54:]) & 0xFFFF)
    store[4] = -sum(store) & 0xFF
    return bytes(store)


def function_fields(selections, body):
    flags, at = body[0], 1
    fields = {"selections": selections.rstrip(b"\0"), "state": flags & 0xC0}
    if flags & 1:
        fields["type"], at = body[2:2 + body[1]], 2 + body[1]
    if flags & 0x40:
        fields["data"], at = body[at + 1:], len(body)
    for name, flag, size in (*LISTS, ("writes", 0x20, 0)):
        start, more = at, flags & flag and not flags & 0x40
        while more:
            more = body[at] & 0x80
            at += size or 3 + (1 << (body[at] & 3)) * (2 if body[at] & 4 else 1)
        fields[name] = body[start:at]
    assert at == len(body)
    return {name: value for name, value in fields.items() if value}


def record_fields(data):
    """All of a record but its ID: the header's fields, and a list of each function's."""
    return ({"flags": data[4:6], "revision": data[6:8], "checksum": data[-2:]},
            [function_fields(*each) for each in record_functions(data)])
