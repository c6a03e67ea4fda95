"""What the eye minds, each as the ems of leader that it is worth. Distances are in ems too."""

#: Of what must not be: two leaders that meet, or a label on a leader or a label.
CLASH = 1000.0
#: Of a callout with no leader. A clash can be mended, so even many are better.
MISSING = 100 * CLASH

# For each em of leader, beside its length.
#: Slanted leaders stand out from the artwork by their slope, and mind it less.
ON_INK, SLANTED_ON_INK = 2.4, 1.4
ON_EDGE = 0.8
ALONG_EDGE = 9.0
ON_TEXT = 30.0

# For each leader.
STRIKES_TEXT = 90.0
BEND = 1.6
SECOND_BEND = 4.5
#: Of a bend when bends are what is minimized.
DEAR_BEND = 30.0
#: A segment shorter than `JOG_LENGTH` reads as a slip of the pen.
JOG, JOG_LENGTH = 7.0, 0.8
#: A slope under `SHALLOW_SLOPE` looks like a level line badly drawn.
SHALLOW, SHALLOW_SLOPE = 1.2, 0.17
#: For each radian over 45 degrees between a leader and its side's normal.
STEEP = 4.0
#: Of a diagonal leader that is steeper than 45 degrees.
NOT_DIAGONAL = 40.0
#: Of a straight leader to a numeral within `UNINCLINED_SLOPE` of square, against drafting rules.
UNINCLINED, UNINCLINED_SLOPE = 2.5, 0.25
#: Of a bent leader to a label above or below.
BENT_TO_ROW = 1.5
#: Of a leader from a line of pins that does not leave it straight and square.
OUT_OF_LINE = 120.0
#: The same from a row of pins whose labels are level, and so have to be staggered.
OUT_OF_ROW = 5.0
#: The level piece by which a slanted leader meets the side of a text.
SHOULDER = 0.5

# For each label.
ABOVE_OR_BELOW = 1.4
OFF_CENTRE = 0.9
WRAPPED = 2.2
TURNED = 2.5
OTHER_SIDE = 7.0
#: Where there is ink within `HOLLOW_REACH` on all four hands, a label seems to be on a part.
ENCLOSED, HOLLOW_REACH = 15.0, 7.0
#: Where there is ink on all four hands at any distance, or within that reach of the far end.
INSIDE, FACING_INK = 2.0, 0.6
#: Within `BESIDE` of the figure's text, or of ink at its far end, a label seems to belong to that.
MISREAD, BESIDE = 6.0, 0.95
#: The white between a label and the artwork: at its leader's end, and elsewhere.
NEAR_MARGIN, MARGIN = 0.3, 0.25
#: Of a label with less than three times that round it.
SNUG = 0.7
#: On a frame a label may have no choice: for each square em of ink that it covers, and for text.
COVERS_INK, COVERS_TEXT = 12.0, 200.0
OFF_PAGE = 1.0
#: In a group whose labels stand wide apart.
LOOSE = 2.0
#: For leaving the place where it stood.
MOVED = 6.0

# For each pair.
#: Leaders nearer than `COMFORT` to each other, to a label or to a dot pay up to `CLOSE`.
CLOSE, COMFORT = 3.0, 0.6
#: Of two leaders with no white between them, or a leader through a dot.
MERGED = 60.0
#: Two leaders that run side by side pay `CLOSE` again for each stretch of this length.
ALONGSIDE = 3.0
#: Labels of one run with less than `BREATH` between their boxes pay up to `TIGHT`.
TIGHT, BREATH = 0.7, 0.15
#: Level texts in one row would read as one, if they were as close.
RUN_ON, ROW_BREATH = 3.0, 0.9
#: Labels within `NEIGHBOURS` of each other are seen together.
NEIGHBOURS = 2.5
#: Of neighbours on one side that are not flush, and of those on different sides.
RAGGED, JOSTLING = 2.7, 3.5
#: Of neighbours that are not in the order of their sites, and of any two from a line.
SWAPPED, SWAPPED_IN_LINE = 0.6, 70.0
#: For each radian by which neighbouring slanted leaders converge.
CONVERGING = 3.0
#: Of a turned label beside a level one.
MIXED = 8.0

# For the whole.
#: Of each line on which labels stand flush.
RUN = 3.1
#: For each label, of doubling the figure's width or height.
AREA = 3.0
#: Labels stay on the page while that costs no more than this share, and this much, more.
PAGE_SHARE, PAGE_WORTH = 0.25, 28.0
#: What it is worth to print a label once, with a fork, and not twice.
FORK_WORTH = 40.0
