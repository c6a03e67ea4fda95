"""What callouts say and how they look, worked out on plain values.

Nothing here knows about SVG. A host, such as the SVG pipeline or the matplotlib adapter, describes
its sites with these types, and draws what comes back.

- Wording: `markup`, `languages`, `names`, `line_breaks` and `widths`.
- Numbers: `counting`, `numbering`, `quantity` and `parts_list`.
- The legend: `legend` and `legend_place`. A worksheet's lines to write on: `blanks`.
- Colours: `colors`, `contrast` and `halos`.
- Sizes: `type_size`, `sheets` and `patent`.
"""
