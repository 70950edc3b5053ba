"""Quoted cells of CSV, which may hold line breaks and the marks of comments."""

import re

_CONTENT = r'"(?:[^"]++|"")*+"'
# A cell has a delimiter on one side at least. One that opens with a comment's mark is a comment.
QUOTED_CELL = rf"(?<=[,;\t]) *+{_CONTENT}(?= *+(?:[,;\t]|$))|^(?!\"[#%/]){_CONTENT}(?= *+[,;\t])"
_OPEN_LINE = re.compile(r'(?m)^[^"\n]*+"(?:[^"\n]*+"[^"\n]*+")*+[^"\n]*+\n')
_ROW = re.compile(rf'^(?![ \t]*+(?:[#%]|//))(?=[^"\n]*+")(?:{QUOTED_CELL}|[^"\n,;\t]++|.)++', re.M)


def with_cells_on_one_line(text: str) -> str:
    """Each row on its first line, and empty lines after it so that line numbers hold."""
    if '"' not in text or re.match(r"\s*+[\[{]", text) or not _OPEN_LINE.search(text):
        return text
    return _ROW.sub(lambda row: row[0].replace("\n", " ") + "\n" * row[0].count("\n"), text)
