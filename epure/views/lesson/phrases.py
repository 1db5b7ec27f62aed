"""The few kinds of sentence that a recipe is written in, each a use of the set square or the dividers."""

from epure.method.constructions import purposes
from epure.views.lesson.narration import INKS
from epure.wording import Wording, Words, contracted, inked, symbol, verbatim

# A letter, or words for something on the sheet.
Thing = str | Words


class Phrases:
    """Gathers sentences under a recipe's `steps`. A letter wears the colour of the step that finds it."""

    def __init__(self, say: Wording) -> None:
        self._say, self._ink = say, ""
        self._inks: dict[str, str] = {}
        self.mentioned: set[str] = set()
        self.steps: dict[str, list[Words]] = {}

    def begin(self, step: str, stage: str) -> None:
        self._sentences, self._ink = self.steps.setdefault(step, []), INKS[stage]

    def words(self, key: str, **things: Thing) -> Words:
        self.mentioned |= {thing for thing in things.values() if isinstance(thing, str)}
        named = {
            blank: inked(symbol(thing), self._ink_of(thing)) if isinstance(thing, str) else thing
            for blank, thing in things.items()
        }
        return contracted(self._say(f"recipe.{key}", **named))

    def tell(self, key: str, *new: str, **things: Thing) -> None:
        """A sentence, in which some letters are `new`."""
        self._inks |= dict.fromkeys(new, self._ink)
        first, *rest = self.words(key, **things)
        if first.text[0].isascii() and not first.italic:
            first = first._replace(text=first.text[0].upper() + first.text[1:])
        self._sentences.append((first, *rest))

    def _ink_of(self, letter: str) -> str:
        return INKS[purposes.MIDDLE] if letter.startswith("M") else self._inks.get(letter, "")

    def vertical(self, point: Thing) -> Words:
        return self.words("vertical", point=point)

    def horizontal(self, point: Thing) -> Words:
        return self.words("horizontal", point=point)

    def parallel(self, model: Words, point: Thing) -> Words:
        return self.words("parallel", model=model, point=point)

    def printed(self, kind: str, name: str) -> Words:
        """The "curve", "line", "direction", "parabola", "axis" or "origin" of that name."""
        return self.words(kind, name=name)

    def meets(self, line: Thing, other: Thing, point: str) -> None:
        self.tell("meets", point, line=line, other=other, point=point)

    def meets_both(self, line: Thing, other: Thing, point: str, third: Thing, second: str) -> None:
        self.tell(
            "meets_both", point, second, line=line, other=other, point=point, third=third, second=second
        )

    def runs(self, length: str, start: Thing, end: Thing) -> None:
        self.tell("runs", length, length=length, start=start, end=end)

    def halfway(self, point: str, first: Thing, second: Thing) -> None:
        self.tell("halfway", point, point=point, first=first, second=second)

    def lay(self, length: Thing, start: Thing, end: str, way: str = "", times: float = 1) -> None:
        """`way` is "opposite" or "sideways", if it is not that of the length."""
        how = self.words(way) if way else ()
        how += self.words("times", count=verbatim(f"{times:g}")) if times != 1 else ()
        self.tell("lay", end, length=length, start=start, end=end, how=how)
