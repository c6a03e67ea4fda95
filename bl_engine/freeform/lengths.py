"""The distances that the eye judges by, in ems."""

#: Things this near count as touching, where no gap is asked for.
TOUCH = 0.004
#: Sites nearer than this share a point.
ONE_POINT = 1e-3
#: A leader that passes nearer than this to anything is too close.
COMFORT = 0.7

#: A bend nearer than this to the site is a hook.
HOOK = 1.6
#: A shorter segment is a jog.
JOG = 0.9
#: The level piece by which a slanted leader meets the side of a text.
SHOULDER = 0.5
#: Neighbouring two-bend leaders run on tracks this far apart.
TRACK_PITCH = 0.7

#: The white between the boxes of labels in a column, and in a row, where there is room.
BREATH = 0.2
ROW_BREATH = 1.0
#: Labels within this distance are seen together.
NEIGHBOURS = 3.0
#: A label this near to something seems to belong to it.
BESIDE = 0.95
#: A label with ink this near on all four hands lies in a hollow.
HOLLOW = 7.0
#: The white between the artwork and a column or row of labels.
MARGIN = 1.1
