"""The exceptions. Everything that bad input or a failed write raises is an AdmconvError."""


class AdmconvError(Exception):
    """Says which file is at fault, where, why, and what helps."""

    def __init__(
        self, cause: str, *, file: str = "", place: str = "", hint: str = "", code: str = ""
    ) -> None:
        super().__init__(cause)
        self.cause = cause
        self.file = file
        self.place = place
        self.hint = hint
        self.code = code

    def __str__(self) -> str:
        text = ": ".join(part for part in (self.file, self.place, self.cause) if part)
        return f"{text}\n{self.hint}" if self.hint else text


class ReadError(AdmconvError):
    """The input cannot be read."""


class WriteError(AdmconvError):
    """The output cannot be written. An earlier file of that name is untouched."""


def quote(text: object, limit: int = 60) -> str:
    """A user's value as it stands in a message."""
    shown = str(text).replace("\n", "\\n")
    return f'"{shown}"' if len(shown) <= limit else f'"{shown[:limit]}..."'
