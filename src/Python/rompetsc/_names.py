"""The message for a name that a model does not have."""
import difflib
from collections.abc import Iterable


def unknown(kind: str, name: object, known: Iterable[str]) -> str:
    names = list(known)
    folded = {each.lower(): each for each in names}
    nearest = difflib.get_close_matches(str(name).lower(), folded, n=1)
    advice = f"Did you mean {folded[nearest[0]]!r}?" if nearest else f"Choose from: {', '.join(names) or 'none'}."
    return f"There is no {kind} {name!r}. {advice}"
