"""Our circuits within the qubits of a peer."""

from collections.abc import Callable
from typing import Any

from cobble_bloqs.errors import CobbleError

NONE_FITS = "none fits"


def capped_name(cap: int, who: str = "Ours") -> str:
    return f"{who}, at most {cap:,} qubits"


def fitting(choose: Callable[..., Any], cap: int, **options: Any) -> Any:
    """What `choose` gives with this `max_qubits`, or None if nothing fits."""
    try:
        return choose(max_qubits=cap, **options)
    except CobbleError as error:
        # Any other refusal is a fault, and must not pass for the peer's lead.
        if "max_qubits" not in str(error):
            raise
        return None
