"""Right-angled leaders to marked ports."""
