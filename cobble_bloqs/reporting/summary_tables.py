"""Us against the best peer on each problem, read from the suite's other tables."""

import itertools
from collections.abc import Collection, Iterator, Mapping, Sequence
from typing import NamedTuple

from cobble_bloqs.reporting.chemistry_tables import FITTED
from cobble_bloqs.reporting.gate_tables import LIFTED
from cobble_bloqs.reporting.model import Cell, Table, is_number
from cobble_bloqs.reporting.peer_optimizers import OPTIMIZERS
from cobble_bloqs.suite.capping import NONE_FITS

Record = dict[str, Cell]
Tables = Mapping[str, Sequence[Record]]
_OURS, _PEER, _TIE = "Ours", "Peer", "Tie"
_WEIGHTED = "T count × α"
_NOT_SEARCHED = "not tried"
_WITHIN = "Ours in peer's qubits"
_NO_WORK_QUBITS = "Its qubits leave out work qubits."


class Entry(NamedTuple):
    who: str
    figure: Cell
    qubits: Cell


class Contest(NamedTuple):
    """One problem.

    Args:
        peers: Each with what differs between its work and ours.
        capped: Ours within the qubits of the peers that are narrower than `ours`.
        unsearched: Peers within whose qubits we did not look.
    """

    problem: str
    measure: str
    ours: Entry
    peers: Mapping[Entry, str]
    capped: Sequence[Entry] = ()
    unsearched: Collection[Entry] = ()

    def counted(self) -> list[Entry]:
        return [peer for peer in self.peers if is_number(peer.figure)]

    def within(self, peer: Entry) -> Entry:
        """Our cheapest on no more qubits than the peer's. Failing that, its figure says why."""
        own = (self.ours, *self.capped)
        fitting = [each for each in own if is_number(each.figure) and each.qubits <= peer.qubits]
        missing = Entry(_OURS, _NOT_SEARCHED if peer in self.unsearched else NONE_FITS, None)
        return min(fitting, key=lambda each: (each.figure, each.qubits), default=missing)


def _contests(tables: Sequence[Table]) -> list[Contest]:
    records = {t.name: [dict(zip(t.columns, row, strict=True)) for row in t.rows] for t in tables}
    readers = (_molecules, _files, _hubbard, _phase_estimation, _qualtran, _circuits)
    return [contest for read in readers for contest in read(records) if contest.counted()]


def summary_table(tables: Sequence[Table]) -> Table:
    rows = [_row(contest) for contest in _contests(tables)]
    columns = ["Problem", "Measure", "Ours", "Our qubits", "Best peer", "Peer's", "Peer's qubits"]
    columns += [_WITHIN, "Ours / peer's", "Ahead in gates", "Ahead in qubits", "What differs"]
    gates, qubits = (sum(row[k] == _PEER for row in rows) for k in (-3, -2))
    note = (
        f"A peer is ahead in gates on {gates} of these {len(rows)} problems, and in qubits on "
        f"{qubits}. The best peer is the one with the lowest figure in the tables below, which "
        "give each method. Its figure is from this run unless it is marked as published, and a "
        "star marks one that is quoted from a secondary source. A problem with no figure of ours, "
        "or none of a peer, has no row. A molecule that we fitted has two, one for each kind of "
        "our error. The next table gives our cost within the qubits of every peer, and not only "
        "of the best."
    )
    return Table("summary", "Against the best peer", note, columns, rows)


def within_table(tables: Sequence[Table]) -> Table:
    rows = []
    for contest in _contests(tables):
        for peer in contest.counted():
            _, figure, qubits = contest.within(peer)
            ahead = _ahead(figure, peer.figure) if is_number(figure) else _PEER
            verdict = _ratio(figure, peer.figure), None if figure == _NOT_SEARCHED else ahead
            rows.append([contest.problem, contest.measure, *peer, figure, qubits, *verdict])
    columns = ["Problem", "Measure", "Peer", "Peer's", "Peer's qubits", _WITHIN, "Our qubits"]
    columns += ["Ours / peer's", "Ahead"]
    unfit = sum(row[5] == NONE_FITS for row in rows)
    dearer = sum(row[-1] == _PEER for row in rows) - unfit
    note = (
        "Our cheapest circuit for the same work at the same error, on no more logical qubits than "
        f"the peer states. Of these {len(rows)} peers' figures, ours is dearer than {dearer}, and "
        f"nothing of ours fits the qubits of {unfit} more. Our qubits include work qubits, which "
        "Qualtran's encodings leave out. The tables below say what else differs."
    )
    return Table("within", "Within each peer's qubits", note, columns, rows)


def _ratio(ours: Cell, theirs: float) -> float | None:
    return float(f"{ours / theirs:.3g}") if theirs and is_number(ours) else None


def _row(contest: Contest) -> list[Cell]:
    problem, measure, ours, peers, *_ = contest
    counted = contest.counted()
    best = min(counted, key=lambda peer: (peer.figure, peer.qubits))
    leads = _ahead(ours.figure, best.figure), _ahead(ours.qubits, best.qubits)
    differs = peers[best]
    narrowest = min(counted, key=lambda peer: peer.qubits)
    if narrowest.qubits < ours.qubits <= best.qubits:
        leads = leads[0], _PEER
        differs += f" {narrowest.who} takes only {narrowest.qubits:,} qubits."
    compared = contest.within(best).figure, _ratio(ours.figure, best.figure), *leads
    return [problem, measure, ours.figure, ours.qubits, *best, *compared, differs.strip()]


def _ahead(ours: float, theirs: float) -> str:
    return _TIE if ours == theirs else _OURS if ours < theirs else _PEER


def _grouped(
    records: Sequence[Record], problem: str, who: str, measure: str
) -> Iterator[tuple[str, list[Entry], list[Entry]]]:
    """Each problem with our entries, the uncapped one first, and then the peers'."""
    for name, group in itertools.groupby(records, lambda record: record[problem]):
        entries = [Entry(r[who], r[measure], r["Logical qubits"]) for r in group]
        ours = [e for e in entries if e.who.startswith((_OURS, LIFTED))]
        yield name, ours, [e for e in entries if e not in ours]


def _molecules(tables: Tables) -> Iterator[Contest]:
    for name, ours, theirs in _grouped(tables["chemistry"], "Molecule", "Circuit", "Toffolis"):
        fitted = [entry for entry in ours if entry.who.startswith(FITTED)]
        rigorous = [entry for entry in ours if entry not in fitted]
        for own, kind, differs in (
            (rigorous, "error bounded", "Its error is estimated, and ours a bound."),
            (fitted, "fitted, error estimated", "Both errors are estimated, and not bounded."),
        ):
            if not own or not is_number(own[0].figure):
                continue
            peers = {
                e: differs if e.who.startswith("Published") else f"{differs} {_NO_WORK_QUBITS}"
                for e in _with_methods(theirs, tables["chemistry"], name)
            }
            yield Contest(f"Energy of {name} ({kind})", "Toffolis", own[0], peers, own[1:])


def _with_methods(peers: Sequence[Entry], records: Sequence[Record], name: str) -> list[Entry]:
    """A paper with several records is told apart by their methods."""
    named = [peer.who for peer in peers]
    methods = [r.get("Method") for r in records if r["Molecule"] == name and r["Circuit"] in named]
    return [
        peer._replace(who=f"{peer.who} ({method})") if named.count(peer.who) > 1 else peer
        for peer, method in zip(peers, methods, strict=True)
    ]


def _files(tables: Tables) -> Iterator[Contest]:
    for r in tables["inputs"]:
        if r["Qualtran T count"] is not None:
            ours = Entry(_OURS, r["T count"] * r["α"], r["Logical qubits"])
            peer = Entry("Qualtran", r["Qualtran T count"] * r["Qualtran α"], r["Qualtran qubits"])
            capped = []
            if is_number(r["Capped T count"]):
                capped = [Entry(_OURS, r["Capped T count"] * r["Capped α"], r["Capped qubits"])]
            peers = {peer: _NO_WORK_QUBITS}
            yield Contest(f"Encoding of {r['Input']}", _WEIGHTED, ours, peers, capped)


def _by_rows(
    records: Sequence[Record], columns: tuple[str, str, str], title: str, differs: str
) -> Iterator[Contest]:
    """`columns` are those of the problem, the circuit and the measure."""
    for name, (ours, *capped), peers in _grouped(records, *columns):
        yield Contest(title.format(name), columns[2], ours, dict.fromkeys(peers, differs), capped)


def _hubbard(tables: Tables) -> Iterator[Contest]:
    differs = f"It is granted an α below its own. {_NO_WORK_QUBITS}"
    columns = "Lattice", "Circuit", _WEIGHTED
    return _by_rows(tables["hubbard"], columns, "Hubbard model, {}", differs)


def _phase_estimation(tables: Tables) -> Iterator[Contest]:
    differs = "It runs our walk, and rounds the number of steps up to a power of two."
    columns = "Task", "Circuit", "T count"
    return _by_rows(tables["phase-estimation"], columns, "Phase estimation, {}", differs)


def _qualtran(tables: Tables) -> Iterator[Contest]:
    differs = f"It rounds coefficients, and we rotate at 11 T each. {_NO_WORK_QUBITS}"
    return _by_rows(tables["qualtran"], ("Program", "Form", _WEIGHTED), "{} in Qualtran", differs)


def _circuits(tables: Tables) -> Iterator[Contest]:
    """An optimizer competes from the unoptimized circuit, as we do from the program as written."""
    optimized = {
        (r["Program"], r["Circuit"]): [
            Entry(tool, r[f"{tool} gates"], r[f"{tool} qubits"]) for tool in OPTIMIZERS
        ]
        for r in tables.get("optimizers", ())
    }
    for r in tables["gates"]:
        name, ours = r["Program"], Entry(_OURS, r["Our gates"], r["Our qubits"])
        if ours.figure is None:
            continue
        further = ""
        after = [e for e in optimized.get((name, _OURS), ()) if is_number(e.figure)]
        if (best := min([ours, *after], key=lambda entry: entry.figure)) is not ours:
            further = f" {best.who} takes ours down to {best.figure}."
        paper = Entry("Published, Yuan 2026", r["Published gates"], r["Published qubits"])
        peers = {paper: f"Its oracles are single rotations with no ancilla.{further}"}
        tools = optimized.get((name, "Unoptimized"), [])
        peers |= dict.fromkeys(tools, f"It keeps the unoptimized α.{further}")
        capped = [Entry(_OURS, r["Capped gates"], r["Capped qubits"])]
        yield Contest(f"Circuit of {name}", "Non-Clifford gates", ours, peers, capped, tools)
