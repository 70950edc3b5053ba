"""Several operators in one text, told apart by comments such as `# molecule: H2`."""

from cobble_bloqs.inputs.reading.captions import COMMENTED, assignments_in
from cobble_bloqs.inputs.reading.columns import header_of
from cobble_bloqs.inputs.reading.declarations import DECLARED_ROLES
from cobble_bloqs.inputs.reading.fields import role_of
from cobble_bloqs.inputs.reading.groups import parts_operators, pick_group
from cobble_bloqs.inputs.reading.preamble import is_title, labels_in, without_comments
from cobble_bloqs.inputs.reading.records import Record, field_names
from cobble_bloqs.inputs.reading.source import Source
from cobble_bloqs.inputs.reading.terms import Terms


def pick_section(source: Source) -> None:
    """Use up the key, and blank the lines of other operators so that line numbers hold."""
    named = {pair for text in COMMENTED.findall(source.text) for pair in _fields(text).items()}
    if len(named) == len(dict(named)):
        return
    lines, bare = source.text.split("\n"), without_comments(source).split("\n")
    records, fields, starts = [], dict[str, str](), dict[str, int]()
    for k, line in enumerate(lines):
        if comment := COMMENTED.match(line):
            fields = fields | _fields(comment[1])
            starts = dict.fromkeys(fields, k) | starts
        elif bare[k].strip(" \t,;"):
            records.append(Record(k + 1, labels_in(bare[k]), 0, fields))
    rows = [r for r in records if r.string or not is_title(bare[r.place - 1])]
    if not (parting := [name for name in field_names(rows) if parts_operators(rows, name)]):
        return
    # Titles above the first name hold for all operators.
    first = min(starts[name] for name in parting)
    rows = [r for r in rows if r.place > first or not is_title(bare[r.place - 1])]
    own = pick_group(Terms(source), rows, source.key)[0][0]
    kept = {r.place for r in records if all(r.fields.get(n) == own.fields.get(n) for n in parting)}
    titles = [r.place for r in records if r.place < own.place and is_title(bare[r.place - 1])]
    kept.update([place for place in titles if header_of(bare[place - 1])][-1:])
    for record in records:
        # A comment goes with the next row.
        if record.place > first and record.place not in kept:
            lines[first : record.place] = [""] * (record.place - first)
        first = max(first, record.place)
    source.text, source.key = "\n".join(lines), None


def _fields(comment: str) -> dict[str, str]:
    pairs = ((name.lower().replace("_", " "), value) for name, value in assignments_in(comment))
    return {name: value for name, value in pairs if role_of(name) not in DECLARED_ROLES}
