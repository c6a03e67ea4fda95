"""Local search for right-angled leaders to marked ports. It proves nothing.

It weighs length against bends and short jogs, where the exact solvers rank them. `construct` finds
a first layout, and `polish` improves one. They use `drafts`, which makes layouts that may have
conflicts; `repair`, which takes out a few neighbouring leaders and solves for them exactly;
`negotiate`, which can carry a spare port across the figure; `slide`, which places the sliding ports
of one side; and `spread`, which spaces parallel tracks evenly.
"""
