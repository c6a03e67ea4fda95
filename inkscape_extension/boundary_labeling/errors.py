"""The exceptions for input that cannot be used."""


class InputError(ValueError):
    """Its message names the object, the cause and the way out."""


class LimitError(InputError):
    """The input is too large. Unlike a flaw in one object, this is never passed over."""
