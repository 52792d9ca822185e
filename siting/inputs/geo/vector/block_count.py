"""How much the blocks of a DXF file draw, counted before GDAL expands them.

Blocks within blocks, and arrays of them, multiply: a file of a few kilobytes can draw millions of features.
"""

import re
import struct
from collections import Counter, defaultdict
from collections.abc import Iterator
from dataclasses import dataclass, field
from graphlib import CycleError, TopologicalSorter
from io import BytesIO
from pathlib import Path

from siting import limits
from siting.errors import InputError
from siting.local_files import read_bytes

_BINARY = b"AutoCAD Binary DXF\r\n\x1a\0"
_VALUE_FORMATS = {
    "<d": ((10, 59), (110, 149), (210, 239), (460, 469), (1010, 1059)),
    "<h": ((60, 79), (170, 179), (270, 289), (370, 389), (400, 409), (1060, 1070)),
    "<i": ((90, 99), (420, 429), (440, 459), (1071, 1071)),
    "<q": ((160, 169),),
    "<B": ((290, 299),),
}
"""The ranges of group codes whose values are numbers in a binary file."""
_FORMAT_OF = {
    code: form
    for form, spans in _VALUE_FORMATS.items()
    for low, high in spans
    for code in range(low, high + 1)
}
_CHUNKS = (*range(310, 320), 1004)
_CURVES = (b"CIRCLE", b"ARC", b"ELLIPSE", b"SPLINE")
_PARTS = (b"VERTEX", b"SEQEND")
_VERTICES_OF_CURVE = 90  # GDAL draws an arc in steps of 4 degrees.
_NAME = 2
_HANDLE = 5
_X = 10
_BULGE = 42
_COLUMNS = 70
_ROWS = 71
_LEADER_BLOCKS = (341, 342, 344)
_MODEL = b""
_CEILING = 10**18


@dataclass
class _Content:
    """What the model space or one block holds itself."""

    features: int = 0
    vertices: int = 0
    inserts: Counter[bytes] = field(default_factory=Counter)
    """How often each block is inserted, by ":" and its name, or by "#" and its handle."""


class BlockCount:
    """The blocks of a drawing. A drawing whose arrays alone are past the limit is refused at once."""

    def __init__(self, path: Path) -> None:
        self._name = path.name
        self._contents = _contents(read_bytes(path))
        self._check(sum(content.inserts.total() for content in self._contents.values()), 0)

    def check_expanded(self) -> None:
        """Refuse a drawing whose blocks would be past the limits when they are drawn in full."""
        graph = {name: set(self._contents[name].inserts) & self._contents.keys() for name in self._in_use()}
        features: Counter[bytes] = Counter()
        vertices: Counter[bytes] = Counter()
        try:
            order = list(TopologicalSorter(graph).static_order())
        except CycleError as error:
            raise InputError(
                f"{self._name} has a block that holds itself. Repair the drawing in the CAD program."
            ) from error
        for name in order:
            content = self._contents[name]
            if name != _MODEL:  # Its own entities are bounded by the size of the file.
                features[name] = content.features
                vertices[name] = content.vertices
            for inner, times in content.inserts.items():
                # An empty block takes time to expand too.
                features[name] = min(features[name] + times * max(features[inner], 1), _CEILING)
                vertices[name] = min(vertices[name] + times * vertices[inner], _CEILING)
        self._check(features[_MODEL], vertices[_MODEL])

    def _in_use(self) -> set[bytes]:
        used = {_MODEL}
        pending = [_MODEL]
        while pending:
            inner = {name for name in self._contents[pending.pop()].inserts if name in self._contents} - used
            used |= inner
            pending += inner
        return used

    def _check(self, features: int, vertices: int) -> None:
        for count, limit, what in (
            (features, limits.MAX_FEATURES, "features"),
            (vertices, limits.MAX_NODES, "vertices"),
        ):
            if count > limit:
                raise InputError(
                    f"The blocks of {self._name} draw {count:,} {what}, and the limit is {limit:,}.\n"
                    "In the CAD program, save only the layer that the case needs as a new drawing."
                )


def _contents(data: bytes) -> dict[bytes, _Content]:
    contents: dict[bytes, _Content] = defaultdict(_Content)
    model = contents[_MODEL]
    current = None
    for kind, pairs in _records(_binary_pairs(data) if data.startswith(_BINARY) else _text_pairs(data)):
        values = dict(pairs)
        if kind == b"SECTION":
            current = model if values.get(_NAME, b"").upper() == b"ENTITIES" else None
        elif kind == b"BLOCK_RECORD":
            contents[b"#" + values.get(_HANDLE, b"")].inserts[b":" + values.get(_NAME, b"")] = 1
        elif kind == b"BLOCK":
            current = contents[b":" + values.get(_NAME, b"")]
        elif kind in (b"ENDBLK", b"ENDSEC"):
            current = None
        elif current is not None:
            _add_entity(current, kind, pairs)
    return dict(contents)


def _add_entity(content: _Content, kind: bytes, pairs: list[tuple[int, bytes]]) -> None:
    values = dict(pairs)
    block = b":" + values.get(_NAME, b"")
    if kind == b"INSERT":
        content.inserts[block] += _at_least_one(values.get(_COLUMNS)) * _at_least_one(values.get(_ROWS))
        return
    if kind == b"DIMENSION":
        content.inserts[block] += 1
    if kind.endswith(b"LEADER"):
        content.inserts.update(b"#" + value for code, value in pairs if code in _LEADER_BLOCKS)
    if kind not in _PARTS:
        content.features += 1
    content.vertices += sum(code == _X for code, _ in pairs)
    if kind in _CURVES:
        content.vertices += _VERTICES_OF_CURVE
    elif kind in (b"LWPOLYLINE", b"VERTEX", b"HATCH"):
        bulges = sum(code == _BULGE and bool(value.strip(b"-0.")) for code, value in pairs)
        content.vertices += bulges * _VERTICES_OF_CURVE // 2


def _at_least_one(value: bytes | None) -> int:
    digits = re.match(rb"\+?0*(\d{1,10})", value or b"")
    return max(int(digits[1]), 1) if digits else 1


def _records(pairs: Iterator[tuple[int, bytes]]) -> Iterator[tuple[bytes, list[tuple[int, bytes]]]]:
    """Yield each record's kind, with those of its group codes and values that the count needs."""
    kind = b""
    held: list[tuple[int, bytes]] = []
    for code, value in pairs:
        if code == 0:
            yield kind, held
            kind = value.upper()
            held = []
        elif code in (_NAME, _HANDLE, _X, _BULGE, _COLUMNS, _ROWS, *_LEADER_BLOCKS):
            held.append((code, value))
    yield kind, held


def _text_pairs(data: bytes) -> Iterator[tuple[int, bytes]]:
    lines = BytesIO(re.sub(rb"\r\n|\n\r|\r", b"\n", data.removeprefix(b"\xef\xbb\xbf")))
    for code in lines:
        digits = code.strip()
        if digits.isdigit() and len(digits) < 10:
            yield int(digits), lines.readline().strip()
        elif digits:
            lines.readline()


def _binary_pairs(data: bytes) -> Iterator[tuple[int, bytes]]:
    """Yield the pairs of a binary file, with numbers as text. Up to release 12, a group code has one byte."""
    at = len(_BINARY)
    code_size = 1 if data[at + 1 : at + 2] == b"S" else 2
    while at + 3 + 8 <= len(data):  # The longest code, and the longest number.
        size = code_size
        if size == 1 and data[at] == 255:
            at += 1
            size = 2
        code = int.from_bytes(data[at : at + size], "little")
        at += size
        if form := _FORMAT_OF.get(code):
            yield code, str(struct.unpack_from(form, data, at)[0]).encode()
            at += struct.calcsize(form)
        elif code in _CHUNKS:
            at += 1 + data[at]
        else:
            end = data.find(b"\0", at)
            if end < 0:
                return
            yield code, data[at:end].strip()
            at = end + 1
