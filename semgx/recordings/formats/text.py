"""A text file as UTF-8 bytes that can be streamed, whatever it was saved as."""

import codecs
import io
import re
import unicodedata
from collections.abc import Iterator
from itertools import accumulate, islice, pairwise
from typing import BinaryIO

from semgx.core.errors import SemgxError, require
from semgx.recordings import limits
from semgx.recordings.formats.source import Source, quoted
from semgx.recordings.read_options import settle_with

PIECE_BYTES = 8 * 2**20
SNIFFED_BYTES = 4096
MOST_LINES_OF_A_CELL = 4
MOST_HEAD_BYTES = 4 * 2**20
BYTE_ORDER_MARKS = {
    codecs.BOM_UTF32_LE: "utf-32",
    codecs.BOM_UTF32_BE: "utf-32",
    codecs.BOM_UTF16_LE: "utf-16",
    codecs.BOM_UTF16_BE: "utf-16",
}
CONTROL_BYTES = re.compile(rb"[\x00-\x08\x0e-\x19]")
UNDECODED = re.compile("[\udc80-\udcff]+")
# ° ² ³ µ ·, which most Windows code pages share
UNIT_SIGN = re.compile("(?<![\udc80-\udcff])[\udcb0\udcb2\udcb3\udcb5\udcb7](?![\udc80-\udcff])")
COLOUR_CODE = re.compile(r"\x1b\[[\d;]*m")
CONTROL_CODES = re.compile(r"[\x00-\x1f\x7f-\x9f\ufeff]+")


class Text:
    """A seekable stream of lines. `lines` are the first ones, enough to hold any header."""

    def __init__(self, source: Source, stream: BinaryIO, first_line: int = 1) -> None:
        self.source = source
        self.first_line = first_line
        self._stream = stream
        start = stream.tell()
        head = io.BytesIO(stream.read(MOST_HEAD_BYTES) + self._read_line())
        raw = list(islice(head, limits.MOST_HEADER_LINES))
        limits.check_line(max(map(len, raw), default=0))
        self._offsets = list(accumulate(map(len, raw), initial=start))
        decoded = decode(b"".join(raw))
        self.lines = [line.rstrip("\r\0") for line in decoded.split("\n")[: len(raw)]]
        if '"' in decoded:
            self._join_quoted_cells()

    @classmethod
    def of_bytes(cls, source: Source, content: bytes, first_line: int = 1) -> "Text":
        return cls(source, io.BytesIO(content), first_line)

    @classmethod
    def of_file(cls, source: Source, stream: BinaryIO) -> "Text":
        """UTF-8 and code pages are read in place. Only other encodings are copied into memory."""
        start = stream.read(SNIFFED_BYTES)
        stream.seek(0)
        encoding = _wide_encoding(start) or source.options.encoding
        if start.startswith(codecs.BOM_UTF8):
            stream.seek(len(codecs.BOM_UTF8))
            encoding = None
        if encoding:
            stream = io.BytesIO(_as_utf8(stream.read(), encoding))
        else:
            require(
                len(CONTROL_BYTES.findall(start.rstrip(b"\0"))) <= 4 + len(start) // 100,
                "It is neither text nor a binary format that semgx reads. "
                "Export it as CSV, MAT, C3D or EDF.",
            )
        if b"\r" in start and b"\n" not in start:
            stream = io.BytesIO(stream.read().replace(b"\r\n", b"\n").replace(b"\r", b"\n"))
        for _ in range(source.options.skip_rows):
            if not stream.readline(limits.LONGEST_LINE_BYTES):
                break
        return cls(source, stream, 1 + source.options.skip_rows)

    def content(self) -> bytes:
        self._stream.seek(self._offsets[0])
        return self._stream.read()

    def pieces(self, start: int) -> Iterator[tuple[int, bytes, bool]]:
        """Runs of whole lines from `lines[start]` on, each as (offset, run, is last)."""
        offset, size = self._offsets[start], self._stream.seek(0, io.SEEK_END)
        while offset < size:
            self._stream.seek(offset + PIECE_BYTES)
            end = offset + PIECE_BYTES + len(self._read_line())
            if end + limits.LONGEST_LINE_BYTES > size:
                end = size
            self._stream.seek(offset)
            yield offset, self._stream.read(end - offset), end == size
            offset = end

    def line_number(self, offset: int) -> int:
        """The file's line number at a piece's offset. It reads all that comes before."""
        self._stream.seek(self._offsets[0])
        number = self.first_line
        while (left := offset - self._stream.tell()) > 0:
            number += self._stream.read(min(left, PIECE_BYTES)).count(b"\n")
        return number

    def _join_quoted_cells(self) -> None:
        """A row that a quoted cell spreads over several lines stands on the first of them."""
        odd = [index for index, line in enumerate(self.lines) if line.count('"') % 2]
        closed_at = -1
        for first, last in pairwise(odd):
            if first > closed_at and last - first < MOST_LINES_OF_A_CELL:
                row, rest = " ".join(self.lines[first : last + 1]), last - first
                self.lines[first : last + 1] = [row] + [""] * rest
                self._offsets[first + 1 : last + 1] = [self._offsets[last + 1]] * rest
                closed_at = last

    def _read_line(self) -> bytes:
        line = self._stream.readline(limits.LONGEST_LINE_BYTES + 1)
        limits.check_line(len(line))
        return line


def decode(content: bytes) -> str:
    """Bytes that are not UTF-8 are kept, and matter only if `readable` meets them in a name."""
    text = content.decode(errors="surrogateescape")
    return text if text.isascii() else UNIT_SIGN.sub(_as_cp1252, text)


def encode(text: str) -> bytes:
    return text.encode(errors="surrogateescape")


def readable(text: str, source: Source) -> str:
    """A name, unit or label in composed Unicode, without control codes or outer spaces."""
    plain = UNDECODED.sub(_as_cp1252, text)
    if plain != text:
        fix = f"Name its code page with {settle_with('encoding', 'cp1251')}, for example."
        # Accents stand among plain letters. Longer runs are another script.
        is_western = max(map(len, UNDECODED.findall(text))) < 3
        require(is_western, f"It is not UTF-8, so {quoted(plain)} cannot be read. {fix}")
        source.note(f"It is not UTF-8, so {quoted(plain)} was read as cp1252. {fix}")
    plain = CONTROL_CODES.sub(" ", COLOUR_CODE.sub("", plain))
    return unicodedata.normalize("NFC", plain).strip()


def _as_cp1252(undecoded: re.Match[str]) -> str:
    return encode(undecoded[0]).decode("cp1252", errors="replace")


def _wide_encoding(start: bytes) -> str | None:
    for mark, encoding in BYTE_ORDER_MARKS.items():
        if start.startswith(mark):
            return encoding
    even, odd = start[0::2].count(0), start[1::2].count(0)
    if max(even, odd) > 0.4 * len(start) and min(even, odd) < 0.02 * len(start):
        return "utf-16-le" if odd > even else "utf-16-be"
    return None


def _as_utf8(content: bytes, encoding: str) -> bytes:
    try:
        return codecs.getincrementaldecoder(encoding)().decode(content).encode()
    except UnicodeError:
        raise SemgxError(
            f"It is not valid {encoding}. Name its encoding with "
            f"{settle_with('encoding', 'NAME')}, or save it as UTF-8."
        ) from None
