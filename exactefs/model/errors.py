"""The errors that a user's input can cause, and the wording that they share."""

from collections.abc import Iterable


class InputError(ValueError):
    """Input that cannot be used. The message names the place and the cause."""


class LimitError(InputError):
    """Input past a documented limit."""


class InexactFloatWarning(UserWarning):
    """A float with so many digits that it probably stands for another number."""


def quoted(text: object, limit: int = 40) -> str:
    """A user's text, short and free of control characters, for use in a message."""
    if isinstance(text, str):
        return repr(text if len(text) <= limit else text[:limit] + "...")
    if text is None or isinstance(text, bool):
        return {None: "null", True: "true", False: "false"}[text]
    if isinstance(text, float) or (isinstance(text, int) and abs(text) < 10**limit):
        return str(text)
    return f"({type(text).__name__}, not text)"


def unknown(kind: str, name: object, known: Iterable[str], place: str = "") -> InputError:
    """The error for a name that is not among `known`, with the nearest one that is."""
    from difflib import get_close_matches

    choices = list(known)
    nearest = get_close_matches(name[:100], choices, 1) if isinstance(name, str) else []
    if nearest:
        advice = f"Did you mean {quoted(nearest[0])}?"
    else:
        listed = ", ".join(quoted(choice) for choice in choices[:12])
        advice = f"Known: {listed}{', ...' if len(choices) > 12 else '.'}"
    return InputError(f"{place}{': ' if place else ''}unknown {kind} {quoted(name)}. {advice}")
