"""The question sheet that goes with a labelled figure: the same leaders, and no answers."""
