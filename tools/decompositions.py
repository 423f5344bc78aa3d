"""Writes the table behind Wick.Data's CompatibilityForm, from the Unicode data that come with Python."""

import sys
import unicodedata
from pathlib import Path

lines = [
    f"# Written by tools/decompositions.py from Unicode {unicodedata.unidata_version}. Do not edit.",
    "# In hexadecimal: a character, its combining class, and its form NFKD if that differs.",
]
for code in range(sys.maxunicode + 1):
    letter = chr(code)
    parts = unicodedata.normalize("NFKD", letter) if unicodedata.decomposition(letter) else ""
    if parts or unicodedata.combining(letter):
        lines.append(" ".join(f"{number:X}" for number in (code, unicodedata.combining(letter), *map(ord, parts))))
Path(__file__).parents[1].joinpath("src/Data.CSharp/Text/Generated/Decompositions.txt").write_text(
    "\n".join(lines) + "\n")
