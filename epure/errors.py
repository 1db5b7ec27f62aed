"""The one exception that callers need to catch."""

import difflib
from collections.abc import Iterable


class InputError(ValueError):
    """A case, a file or an option that cannot be used. The message names the cause."""


class SolverError(InputError):
    """The solver cannot follow a plant. That tells nothing of whether its tank is sound."""


def suggestion(word: str, known: Iterable[str]) -> str:
    """The end of a message about an unknown word: the known one that it misspells, or else all of them.

    A word that is only akin, such as "shotcrete" to "concrete", means something else.
    """
    choices, word = list(known), word.lower()
    alike = [choice for choice in choices if abs(len(choice) - len(word)) <= 2]
    nearest = [choice for choice in alike if sorted(choice) == sorted(word)]
    nearest += difflib.get_close_matches(word, alike, n=1, cutoff=0.8)
    return f"did you mean '{nearest[0]}'?" if nearest else f"expected one of: {', '.join(choices)}"
