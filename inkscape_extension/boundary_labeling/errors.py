"""The one exception for input that cannot be used."""


class InputError(ValueError):
    """Its message names the object, the cause and the way out."""
