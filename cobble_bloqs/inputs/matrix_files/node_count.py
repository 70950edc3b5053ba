"""The line above a list of edges that counts the nodes, and so tells of those with no edge."""

import re
from typing import NamedTuple

from cobble_bloqs.inputs.matrix_files.rows import lines_of, words_of
from cobble_bloqs.inputs.reading.source import Source

_NODES = r"(?:(?:n|num|number[ _]of)[ _]?)?(?:nodes|vertices)"
# `6`, `n = 6`, `# nodes: 6` or `6 nodes`. A bare number in a comment may be anything.
_COUNT = re.compile(
    rf"""^[ \t"]*+(?:(?P<comment>[#%]++ *+)?(?=.*[a-z])|(?=\d++[\s,;"]*$))"""
    rf"""(?:(?:{_NODES}|n)[ \t:=,;]++)?(?P<nodes>\d{{1,18}})(?: {_NODES})?[ \t,;"]*+(?:#.*)?$""",
    re.IGNORECASE | re.MULTILINE,
)
_REACH = 4096


class NodeCount(NamedTuple):
    line: int
    nodes: int
    is_bare: bool
    is_comment: bool

    def size(self, source: Source, used: int, edges: int) -> int:
        """The matrix's rows, where the edges reach `used` of them."""
        if self.is_bare and self.nodes == edges and self.nodes > used:
            cause = "may count the nodes or the edges. For nodes write 'nodes:' before it"
        elif self.nodes < used and not (self.is_comment or self.is_bare and self.nodes == edges):
            cause = f"is too few for the nodes, which take {used:,} rows"
        else:
            if self.is_bare and self.nodes > 2 * used:
                source.caution(f"{self.nodes} is read as the count of nodes, so most have no edge.")
            return max(self.nodes, used)
        raise source.error(f"{self.nodes} {cause}, or remove the line.", self.line)


def node_count(source: Source) -> NodeCount | None:
    if (found := _COUNT.search(source.text[:_REACH].rpartition("\n")[0])) is None:
        return None
    line = source.line_at(found.start())
    for number, text in lines_of(source):
        if number >= line:
            break
        # It must stand above the first edge, or it is one that was cut short.
        if len(words := words_of(text)) in (2, 3) and words[1][0].isdigit() or "{" in text:
            return None
    is_bare = found[0].split("#")[0].strip(' \t,;"').isdigit()
    return NodeCount(line, int(found["nodes"]), is_bare, bool(found["comment"]))
