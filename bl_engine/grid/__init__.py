"""Right-angled leaders to a rectangle, on an integer grid where every comparison is exact.

`snapping` makes an `Instance` of a problem, and `leaders` holds many leaders as arrays. `lattice`
says on which lines a leader is tried, `scene` which leaders are clear of the `walls`, `conflicts`
which exclude each other, and `costs` what each costs. The solvers in `paper` and `rectilinear` work
on these.
"""
