"""Bringing a drawing up to date before it is laid out.

Each step here writes what `read` has worked out: it takes the last output away, moves dots with
their parts, applies a table, and binds labels to their sites.
"""
