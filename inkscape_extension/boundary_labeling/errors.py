"""The exceptions for input that cannot be used."""


class InputError(ValueError):
    """Its message names the object, the cause and the way out."""


class LimitError(InputError):
    """The input is too large. Unlike a flaw, this is refused in unmarked artwork too."""
