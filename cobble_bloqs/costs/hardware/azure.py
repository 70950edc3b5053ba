"""Microsoft's resource estimator, from the `qdk` package."""

import importlib.util
import json
import subprocess
import sys
from typing import Any

from cobble_bloqs.costs.hardware.beverland import BeverlandModel, rounds_in_words
from cobble_bloqs.costs.hardware.model import HardwareModel, Machine, Workload
from cobble_bloqs.errors import CobbleError
from cobble_bloqs.gates.t_count import MIXED_FALLBACK, toffolis

# Importing qdk reports to Microsoft unless a variable forbids it. In a process of its own we can
# set that, and leave the caller's environment and the caller's own use of qdk alone.
_SCRIPT = """
import sys
sys.path[:] = sys.argv[1:]
import json, os
os.environ["QDK_PYTHON_TELEMETRY"] = os.environ["QSHARP_PYTHON_TELEMETRY"] = "none"
from qdk.estimator import EstimatorError, LogicalCounts
counts, parameters = json.load(sys.stdin)
try:
    json.dump(LogicalCounts(counts).estimate(parameters).data(), sys.stdout)
except EstimatorError as error:
    sys.exit(" ".join(str(error).split()))
"""
_QUBITS = "qubit_gate_ns_e3"
_CYCLE_NS = 400
_ERROR_RATES = ("oneQubitMeasurement", "oneQubitGate", "twoQubitGate", "tGate", "idle")
# The estimator counts nanoseconds in 64 bits, and wraps around without a word.
_LARGEST = 2**64 - 1
_YEARS = "Azure's estimator cannot run a circuit of over 584 years at its own cycle time."
_TOO_LONG = f'{_YEARS} Choose the model "beverland".'


class AzureModel(HardwareModel):
    pace, is_quick = BeverlandModel.pace, False

    def machine(self, work: Workload, factories: int) -> Machine:
        try:
            answer = self._answer(work, constraints={"maxTFactories": min(factories, _LARGEST)})
        except CobbleError:
            # Its limit on factories divides by zero for a circuit shorter than a factory's run.
            machines = self.machines(work)
            if not (few := [m for m in machines if m.factories <= factories]):
                raise CobbleError(
                    "Azure's estimator finds no machine with so few factories. Use "
                    f"{min(m.factories for m in machines):,} factories or more, or see `frontier`."
                ) from None
            return min(few, key=lambda machine: machine.cycles)
        machine = _machine_of(answer)
        if machine is None or machine.factories > factories:
            self.machines(work)  # It raises if no number of factories helps.
            raise CobbleError(f'{_YEARS} Add factories, or choose the model "beverland".')
        return machine

    def machines(self, work: Workload) -> list[Machine]:
        entries = self._answer(work, estimateType="frontier")["frontierEntries"]
        if not (machines := [m for m in map(_machine_of, entries) if m is not None]):
            raise CobbleError(_TOO_LONG)
        return machines

    def _answer(self, work: Workload, **options: Any) -> dict[str, Any]:
        if importlib.util.find_spec("qdk") is None:
            raise CobbleError('The model "azure" needs the qdk package: pip install qdk')
        if work.protocol != MIXED_FALLBACK:  # It knows no other, so it gets the T gates.
            work = work._replace(gates=work.synthesized)
        gates = work.gates
        if (work.t_count + gates.measurement) * _CYCLE_NS > _LARGEST:
            raise CobbleError(_TOO_LONG)
        counts = {
            "numQubits": work.qubits,
            "tCount": gates.t,
            "cczCount": toffolis(gates),
            "rotationCount": gates.rotation,
            "rotationDepth": gates.rotation,
            # It refuses a circuit of no steps.
            "measurementCount": max(gates.measurement, 0 if work.t_count else 1),
        }
        share = float(work.share)
        rates = {f"{name}ErrorRate": self.physical_error for name in _ERROR_RATES}
        options |= {
            "qubitParams": {"name": _QUBITS, **rates},
            "errorBudget": {
                "logical": share,
                "tStates": share,
                # It wants a sum below 1, which a loose synthesis error need not keep.
                "rotations": min(float(work.rotation_error), (1 - 2 * share) * (1 - 1e-9)),
            },
        }
        done = subprocess.run(
            [sys.executable, "-c", _SCRIPT, *map(str, sys.path)],
            input=json.dumps([{name: int(n) for name, n in counts.items()}, options]),
            capture_output=True,
            text=True,
            errors="replace",
            check=False,
        )
        if done.returncode:
            reason = done.stderr.strip().rpartition("\n")[2]
            raise CobbleError(f"Azure's estimator cannot run this circuit. {reason}")
        return json.loads(done.stdout)


def _machine_of(answer: dict[str, Any]) -> Machine | None:
    """None if the figures contradict each other, as they do once a time has wrapped around."""
    totals, qubit, factory = (
        answer["physicalCounts"],
        answer["logicalQubit"],
        answer.get("tfactory"),
    )
    parts = totals["breakdown"]
    cycles = parts["logicalDepth"] * qubit["codeDistance"]
    error = parts["algorithmicLogicalQubits"] * parts["logicalDepth"] * qubit["logicalErrorRate"]
    supply_ns, words = 0, ""
    if factory:
        error += parts["numTstates"] * factory["logicalErrorRate"]
        at_once = parts["numTfactories"] * factory["numTstates"]
        supply_ns = parts["numTstates"] // at_once * factory["runtime"]
        kind = rounds_in_words(factory["codeDistancePerRound"])
        if factory["numInputTstates"] == 1:
            kind = "no distillation"
        words = f"{factory['physicalQubits']:,} qubits, with {kind}"
    if parts["logicalDepth"] < parts["algorithmicLogicalDepth"] or not (
        supply_ns <= cycles * _CYCLE_NS <= _LARGEST
    ):
        return None
    return Machine(
        physical_qubits=totals["physicalQubits"],
        cycles=cycles,
        factories=parts["numTfactories"],
        code_distance=qubit["codeDistance"],
        error=error,
        factory=words,
    )
