"""Warnings that only inform."""


class Notice(str):
    """A warning that asks nothing of the user. Reports have it, but the menu opens no box."""

    __slots__ = ()
