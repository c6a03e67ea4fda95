"""Layouts at generated ports, and with slanted leaders, forks or groups."""
