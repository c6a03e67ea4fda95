"""The exceptions for input that cannot be used."""


class InputError(ValueError):
    """The drawing, a table or an option cannot be used.

    The message is for the user. It names the object, the cause and the way out.
    """


class LimitError(InputError):
    """The input is too large. Unlike a flaw, this is refused in unmarked artwork too."""


class OptionError(InputError):
    """An option has a value that cannot be used."""

    def __init__(self, name: str, value: object, way_out: str) -> None:
        super().__init__(f"The option --{name.replace('_', '-')} is {value!r}: {way_out}.")
        self.name, self.value, self.way_out = name, value, way_out

    def __reduce__(self) -> tuple[type, tuple[str, object, str]]:
        return type(self), (self.name, self.value, self.way_out)
