"""The surface-code patches of Gidney 2025 (arXiv:2505.15917), which two models share."""

import math
from collections.abc import Callable
from typing import NamedTuple

from cobble_bloqs.costs.hardware.model import HardwareModel, Workload
from cobble_bloqs.costs.hardware.qualtran_model import DISTANCES
from cobble_bloqs.errors import CobbleError

FITTED_AT = 1e-3


class Patches(NamedTuple):
    """Some patches that are held for some cycles."""

    number: int
    distance: int
    cycles: int

    @property
    def physical_qubits(self) -> int:
        return self.number * patch_qubits(self.distance)

    @property
    def error(self) -> float:
        return self.number * (self.cycles * 3.5**-self.distance / 40)


def patch_qubits(distance: int) -> int:
    return 2 * (distance + 1) ** 2


class PatchModel(HardwareModel):
    def least_patches(self, work: Workload, count: int, cycles_at: Callable[[int], int]) -> Patches:
        """At the least distance at which all of them meet their share of the budget."""
        if not math.isclose(self.physical_error, FITTED_AT):
            raise CobbleError(
                f"This model's fits hold only at a physical_error of {FITTED_AT:g}. For another, "
                'choose "gidney-fowler" or "beverland".'
            )
        for distance in DISTANCES:
            if (patches := Patches(count, distance, cycles_at(distance))).error <= work.share:
                return patches
        raise work.refusal()
