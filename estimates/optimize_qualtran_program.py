"""One line makes an existing Qualtran program cheaper."""

from qualtran.bloqs.basic_gates import XGate, YGate
from qualtran.bloqs.block_encoding import LinearCombination, Product, TensorProduct, Unitary
from qualtran.resource_counting import QECGatesCost, get_cost_value

import cobble_bloqs as cb

xx, yy = (TensorProduct((Unitary(gate), Unitary(gate))) for gate in (XGate(), YGate()))
hop = LinearCombination((xx, yy), (1.0, 1.0), lambd_bits=16)
pair = LinearCombination((xx, yy), (1.0, -1.0), lambd_bits=16)
before = LinearCombination((hop, pair, Product((hop, hop))), (1.0, 0.3, -0.1), lambd_bits=16)

after = cb.cheapest(cb.encode(before))

for name, bloq in {"before": before, "after": after}.items():
    t_gates = get_cost_value(bloq, QECGatesCost()).total_t_count()
    print(f"{name}: {t_gates} T × α {bloq.alpha:.2f} = {t_gates * bloq.alpha:.0f}")
print(after)
print(f"simulated error: {after.verify():.0e}")
