"""The old name of `grid`, until its users have switched."""
