"""Telling what a file is from its first bytes, whatever its name says."""

import re
import zlib
from contextlib import suppress
from enum import Enum
from pathlib import Path

from lc_core.errors import InputError

HEAD_BYTES = 4096  # bytes read to tell a file's kind; enough to reach the names of an archive's first members
_GZIP_HEADER = 16  # the bit of zlib's window size that makes it expect a gzip header


class FileKind(Enum):
    """Each value completes the sentence "This is ..."."""

    MAP = "a landmark_complex map"
    SQLITE = "an SQLite database"
    MCAP = "an MCAP recording"
    ROS1_BAG = "a ROS 1 bag"
    BTSNOOP = "a Bluetooth capture"
    PCAP = "a pcap packet capture"
    XLSX = "an Excel workbook"
    OLD_OFFICE = "an old or encrypted Office file, such as .xls"
    OPEN_DOCUMENT = "an OpenDocument file, such as .ods"
    WORD = "a Word document"
    ZIP = "a zip archive"
    ARCHIVE = "a compressed archive other than gzip"
    PDF = "a PDF document"
    IMAGE = "an image"
    PHOTO = "a HEIF or AVIF image, or a video"
    CAD = "a CAD drawing"
    MARKUP = "an HTML, SVG or XML document"
    JSON = "a JSON document"
    LFS_POINTER = "a Git LFS pointer, whose content `git lfs pull` fetches"
    BINARY = "a binary file"
    EMPTY = "an empty file"
    FOLDER = "a folder"
    TEXT = "a text file"


# How each kind of file begins. The first match counts, so special kinds come before general ones.
_SIGNATURES = {
    FileKind.MAP: rb"SQLite format 3\0.{52}LmCx",
    FileKind.SQLITE: rb"SQLite format 3\0",
    FileKind.MCAP: rb"\x89MCAP",
    FileKind.ROS1_BAG: rb"#ROSBAG V",
    FileKind.BTSNOOP: rb"btsnoop\0",
    FileKind.PCAP: rb"\xd4\xc3\xb2\xa1|\xa1\xb2\xc3\xd4|\n\r\r\n.{4}(\x4d\x3c\x2b\x1a|\x1a\x2b\x3c\x4d)",
    FileKind.OPEN_DOCUMENT: rb"PK\x03\x04.*opendocument",
    FileKind.XLSX: rb"PK\x03\x04.*xl/",
    FileKind.WORD: rb"PK\x03\x04.*word/",
    FileKind.ZIP: rb"PK\x03\x04",
    FileKind.OLD_OFFICE: rb"\xd0\xcf\x11\xe0",
    FileKind.ARCHIVE: rb"BZh\d1AY|\xfd7zXZ|7z\xbc\xaf|Rar!\x1a|\x28\xb5\x2f\xfd",
    FileKind.PDF: rb"\s*%PDF-",
    FileKind.IMAGE: rb"\x89PNG|\xff\xd8\xff|GIF8[79]a|II\*\0|MM\0\*|BM.{4}\0{4}|"
    rb"RIFF.{4}WEBP|P[1-6]\s+(#|\d+\s+\d)",
    FileKind.PHOTO: rb"\0.{3}ftyp",
    FileKind.CAD: rb"AC10\d\d\0|AutoCAD Binary DXF|\s*(999\s[^\n]*\n[^\n]*\n\s*)?0\s+SECTION\s",
    FileKind.MARKUP: rb"(\xef\xbb\xbf)?\s*<(\?xml|!(?i:doctype)|(?i:html)|svg)",
    FileKind.JSON: rb"(\xef\xbb\xbf)?\s*(\[\s*)?\{\s*\"",
    FileKind.LFS_POINTER: rb"version https://git-lfs",
    FileKind.EMPTY: rb"\Z",
}
# The start of UTF-16 or UTF-32 text, whose zero bytes do not make it binary.
_WIDE_TEXT = re.compile(rb"\xff\xfe|\xfe\xff|\0\0\xfe\xff|([\t\r\n -~]\0){4}|(\0[\t\r\n -~]){4}")
# The start of a table, whose rows may hold any bytes in the names of networks.
_HEADER_LINE = re.compile(rb"(\xef\xbb\xbf)?[ -~]{1,40}[,;\t][\t -~]{8,}[\r\n]")
_CONTROL = re.compile(rb"[\x01-\x08\x0e-\x19\x1c-\x1f]|\0[^\0]")  # a run of zeros is what a power cut leaves
# Share of a text's bytes that may be control codes; random bytes have five times as many.
_MOST_CONTROL = 0.02


def kind_of_head(head: bytes) -> FileKind:
    """The kind of a file that begins with these bytes.

    >>> kind_of_head(b"%PDF-1.7").value
    'a PDF document'
    """
    head = head[:HEAD_BYTES]
    for kind, signature in _SIGNATURES.items():
        if re.match(signature, head, re.DOTALL):
            return kind
    if _WIDE_TEXT.match(head) or _HEADER_LINE.match(head):
        return FileKind.TEXT
    is_binary = len(_CONTROL.findall(head)) > max(_MOST_CONTROL * len(head), 1)
    return FileKind.BINARY if is_binary else FileKind.TEXT


def kind_of(path: Path) -> FileKind:
    """A pipe counts as text, since a look would use up its first bytes. A gzipped file is its content."""
    try:
        if path.is_dir():
            return FileKind.FOLDER
        if path.exists() and not path.is_file():
            return FileKind.TEXT
        with path.open("rb") as file:
            head = file.read(HEAD_BYTES)
    except OSError as error:
        raise InputError(f"{path}: {error.strerror or error}") from error
    if head.startswith(b"\x1f\x8b"):
        with suppress(zlib.error):
            head = zlib.decompressobj(zlib.MAX_WBITS | _GZIP_HEADER).decompress(head, HEAD_BYTES)
    return kind_of_head(head)


def wrong_kind(path: Path, kind: FileKind, wanted: str) -> InputError:
    return InputError(f"{path}: this is {kind.value}, not {wanted}")
