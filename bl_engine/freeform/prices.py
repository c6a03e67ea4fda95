"""The penalties for poor looks. Each price is in ems of leader: a detour of so many ems is as bad.

Order comes before length. An illustrator will draw a longer leader to keep it straight, or to keep
its label in line. The tests of looks fail if any price here is set to zero.
"""

# For each em of leader, beside its length.

#: On anything that is drawn, and more the darker it is. This is not charged in a photograph.
ON_INK = 1.4
#: Across edges, which are where the detail is.
ON_DETAIL = 1.4
#: The same in a photograph.
ON_PHOTO_DETAIL = 3.0
#: On the figure's lettering, so that a leader that starts in a text leaves it by the shortest way.
ON_TEXT = 8.0
#: Along a drawn edge, where the leader is lost.
ALONG_EDGE = 4.5
#: Beyond the length at which a leader goes much further than it need, and is hard to follow.
#: This price grows with each further em.
TOO_LONG = 1.0

# For each leader.

#: It passes through the figure's own lettering.
STRIKES_TEXT = 160.0
BEND = 12.0
#: A second bend, on top of the two bends' own price.
SECOND_BEND = 2.0
#: Each bend, when bends are what is minimized.
DEAR_BEND = 40.0
#: A bend right beside the site.
HOOK = 14.0
#: A segment so short that it reads as a slip of the pen.
JOG = 12.0
#: A straight or diagonal leader that is not level or upright.
SLANT = 3.5
#: For each em by which a leader's end is not level with its site.
SHIFT = 1.0
#: A slanted leader meets a text from above or below, where it has no shoulder.
SLANT_TO_ROW = 3.0
#: A slope so slight that it looks like a level line badly drawn.
SHALLOW = 2.0
#: For each radian over 45 degrees between a slanted leader and the direction of its side.
STEEP = 8.0
#: A diagonal leader that is steeper than 45 degrees.
NOT_DIAGONAL = 40.0
#: A straight leader to a numeral that is level or upright, against drafting rules.
UNINCLINED = 8.0
#: For each radian by which a leader in a ring is not a spoke.
OFF_SPOKE = 14.0
#: A leader from the edge of a region that runs along it, or through it.
INTO_REGION = 150.0
#: A leader from a line of pins that does not leave it straight and square.
OUT_OF_LINE = 120.0
#: The same from a row of pins whose labels are level, and so have to be staggered.
OUT_OF_ROW = 8.0

# For each label.

#: A text stands above or below its leader's end, and not beside it.
ABOVE_OR_BELOW = 1.5
#: Its leader does not meet it in the middle.
OFF_CENTRE = 1.5
WRAPPED = 4.0
TURNED = 2.5
#: In rows, it does not stand in the first tier.
TIER = 5.0
#: It is not on the side that its site prefers.
OTHER_SIDE = 12.0
#: It has ink close on all four hands, and so seems to lie on a part.
ENCLOSED = 20.0
#: It has ink on all four hands, however far off.
INSIDE = 6.0
#: It is so close to the figure's text, or to ink at its far end, that it seems to belong there.
MISREAD = 8.0
#: It has little white round it.
SNUG = 1.0
#: On a frame a label may have no choice: for each square em of ink that it covers, and for text.
COVERS_INK = 12.0
COVERS_TEXT = 200.0
#: It makes the page grow.
OFF_PAGE = 1.0
#: For each em of white inside a group.
LOOSE = 1.0
#: It leaves the place where it stood.
MOVED = 40.0

# For each pair.

#: A leader passes close to another leader, a label, a dot or a text.
CLOSE = 12.0
#: A leader crosses another part that has a label, and so seems to point at that.
CROSSES_PART = 10.0
#: Two leaders have no white between them, or a leader touches a dot.
MERGED = 90.0
#: Labels of one column have no white between their boxes.
TIGHT = 0.7
#: Level texts in one row are so close that they read as one.
RUN_ON = 6.0
#: Neighbours on one side are not flush.
RAGGED = 5.0
#: Labels that are not in one column or row stand close together.
JOSTLING = 8.0
#: Neighbours are not in the order of their sites.
SWAPPED = 7.0
#: The same for any two whose sites stand in a line.
SWAPPED_IN_LINE = 70.0
#: For each radian by which neighbouring slanted leaders converge.
CONVERGING = 8.0
#: A turned label stands beside a level one.
MIXED = 8.0
#: Of two like parts, one has its label beside the figure and one above or below it. Or they are
#: level and have one number, and their labels are not level.
UNLIKE = 3.0
#: Two labels of one series of close sites are not on one side, in the order of their sites.
SERIES_BROKEN = 25.0
#: Two numbers that follow each other stand the wrong way round.
OUT_OF_SEQUENCE = 14.0
#: In columns or rows, what a label saves by going over from a full side to an empty one.
UNBALANCED = 3.0

# For the whole figure. The first two are for eight labels, and rise to twice that with more.

#: Each line on which labels stand flush.
RUN = 9.0
#: Each side that has labels.
SIDE = 5.0
#: Each slope that slanted leaders have.
SLOPE = 2.0
#: For each em by which a gap in a stack differs from the next.
UNEVEN = 3.0
#: For each label, if the layout follows the outline and so has no plan that is seen at a glance.
NO_PLAN = 3.0
#: For each em by which a scheme's leaders are much longer than those of another scheme.
PLAN_TOO_LONG = 4.0
#: What it is worth to print a label once, with a fork, and not twice.
FORK_WORTH = 40.0
