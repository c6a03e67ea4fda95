"""Searches that know no geometry: assignment, and branch and bound on a conflict graph."""
