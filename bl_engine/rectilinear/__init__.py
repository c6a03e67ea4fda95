"""Right-angled leaders to marked ports: exact where it can be, and by local search elsewhere.

From the outside in:

- `solver` decides whether labels stand on end, and keeps them on the page.
- `pinned` turns each pinned label into a port, or draws its leader first.
- `attempt` takes the plain problem that is left to the integer grid, and back.
- `stages` lists what runs on the grid, in order: the tables of `paper` (by way of `specialists`),
  `bounds`, `local` search, and the exact `lattice_search`. They pass a `Progress` along.
- `diagnosis` finds the cause when there is no layout.

`frame_bound` uses the same bounds to judge a layout that was made at generated ports.
"""

from .frame_bound import refuse_if_overfull, with_frame_bound
from .solver import lower_bound, solve

__all__ = ["lower_bound", "refuse_if_overfull", "solve", "with_frame_bound"]
