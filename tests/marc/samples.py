"""Small records built without the code under test."""

from marcsubj.tables.records import read_records

GENERAL = "  \x1fa20240102d2023    em y0chiy0120    ea"
BOOK = [
    ("001", "0001"),
    ("100", GENERAL),
    ("200", "1 \x1fa中国茶叶史\x1ff王小明著"),
    ("606", "0 \x1fa茶叶\x1fx历史\x1fy中国"),
    ("690", "  \x1faTS971\x1fv5"),
]
MARC21_BOOK = [
    ("001", "m1"),
    ("008", "240102s2023    cc            000 0 eng d"),
    ("245", "10\x1faTea /\x1fcA. Smith."),
]
MARC21_LEADER = "nam  22{base:05d} a 4500"


def iso(fields=BOOK, encoding="utf-8", leader="nam0 22{base:05d}   450 ", measure=len):
    directory, body, offset = "", b"", 0
    for tag, text in fields:
        data = (text if isinstance(text, bytes) else text.encode(encoding)) + b"\x1e"
        directory += f"{tag}{measure(data):04d}{offset:05d}"
        body, offset = body + data, offset + measure(data)
    base = 25 + len(directory)
    return f"{base + offset + 1:05d}{leader.format(base=base)}{directory}\x1e".encode() + body + b"\x1d"


def titled(title, encoding="utf-8"):
    return iso([("200", f"1 \x1fa{title}")], encoding)


def read(path, encoding=None):
    """The records of a file as lists of (tag, text), and the messages."""
    messages = []
    with read_records(path, encoding, warn=messages.append) as reader:
        return [[tuple(field) for field in record.fields] for record in reader], messages


def put(folder, data, name="in.iso"):
    path = folder / name
    path.write_bytes(data if isinstance(data, bytes) else data.encode())
    return path
