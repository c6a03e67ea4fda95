"""Drafts and local search for right-angled leaders to a rectangle. They prove nothing."""
