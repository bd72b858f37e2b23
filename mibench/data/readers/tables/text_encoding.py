"""Reading a text file whose encoding is not known."""

import codecs
import re
import unicodedata
from pathlib import Path

from charset_normalizer import from_bytes

from mibench.data.readers.guards import MOST_TEXT_BYTES, check_file_size

_BYTE_ORDER_MARKS = (
    (codecs.BOM_UTF32_LE, "utf-32"),
    (codecs.BOM_UTF32_BE, "utf-32"),
    (codecs.BOM_UTF16_LE, "utf-16"),
    (codecs.BOM_UTF16_BE, "utf-16"),
)
_ASCII_REPLACEMENTS = {0xA0: " ", 0x202F: " ", 0x2009: " ", 0x2212: "-", 0xFEFF: None, 0x200B: None}


def read_text(path: Path) -> tuple[str, list[str]]:
    """Return a file's text, and a note if its encoding had to be guessed.

    Line ends, special spaces and minus signs are replaced with their ASCII forms.
    """
    check_file_size(path, MOST_TEXT_BYTES)
    data, notes = path.read_bytes(), []
    try:
        text = data.decode(_unicode_encoding(data))
    except UnicodeDecodeError:
        encoding = _guess_code_page(data)
        text = data.decode(encoding, errors="replace")
        notes.append(f"not valid UTF-8; {encoding} is the best guess. If names look wrong, save it as UTF-8.")
    if not text.isascii():
        text = unicodedata.normalize("NFC", text).translate(_ASCII_REPLACEMENTS)
    return text.replace("\r\n", "\n").replace("\r", "\n").rstrip("\x1a\0"), notes


def _unicode_encoding(data: bytes) -> str:
    """Return the Unicode encoding that a byte-order mark or the pattern of zero bytes shows, or else UTF-8."""
    for mark, encoding in _BYTE_ORDER_MARKS:
        if data.startswith(mark):
            return encoding
    head = data[:400]
    if head[1::2].count(0) > len(head) / 4:
        return "utf-16-le"
    return "utf-16-be" if head[::2].count(0) > len(head) / 4 else "utf-8"


def _guess_code_page(data: bytes) -> str:
    """Return the likeliest encoding of text that is not valid Unicode.

    Isolated accented letters are assumed to be Western European, because a table has too little text for a detector.
    """
    as_utf8 = data[:1_000_000].decode("utf-8", "replace")
    # Text with only a few invalid bytes is still UTF-8.
    if len(re.findall("[\x80-\ufffc]", as_utf8)) > 2 * as_utf8.count("\ufffd"):
        return "utf-8"
    words = re.findall(rb"[\x40-\xff]*[\x80-\xff][\x40-\xff]*", data[:1_000_000])
    if not any(re.search(rb"[\x80-\xff]{3}", word) for word in words):
        return "cp1252"
    guess = from_bytes(b" ".join(words[:2000])).best()
    return guess.encoding if guess else "cp1252"
