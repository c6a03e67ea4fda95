"""Choosing among candidates of any shape, by eye. It proves nothing."""
