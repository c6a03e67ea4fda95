"""Right-angled leaders to a rectangle, on the integer grid: a fast and exact special case."""
