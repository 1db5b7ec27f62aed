"""The one exception that callers need to catch."""

import difflib
from collections.abc import Iterable


class InputError(ValueError):
    """A case, a file or an option that cannot be used. The message names the cause."""


def suggestion(word: str, known: Iterable[str]) -> str:
    """The end of a message about an unknown word: the nearest known one, or else all of them."""
    choices = list(known)
    nearest = difflib.get_close_matches(word.lower(), choices, n=1, cutoff=0.7)
    return f"did you mean '{nearest[0]}'?" if nearest else f"expected one of: {', '.join(choices)}"
