"""File-name patterns such as `{subject}/{class}_{trial}`."""

import re
from dataclasses import dataclass
from pathlib import PurePosixPath

from semgx.core.errors import require

FIELD = re.compile(r"\{([A-Za-z_]\w*)\}")


@dataclass(frozen=True)
class Parsed:
    """What a pattern reads from a path."""

    fields: dict[str, str]
    folder: str
    """The folders above the part that the pattern describes."""
    rest: str
    """The described part, without its subject, its `{part}` and its extension."""


class Pattern:
    """Fields in braces and `*` match within one name. The extension and upper folders are free."""

    def __init__(self, text: str) -> None:
        pieces = FIELD.split(text.replace("\\", "/"))
        literals, self._names = pieces[::2], pieces[1::2]
        require(
            not re.search("[{}]", "".join(literals)),
            f"data.pattern '{text}' has a brace that does not belong to a field such as {{trial}}.",
        )
        require(all(literals[1:-1]), f"data.pattern '{text}' needs something between two fields.")
        regex = _literal(literals[0])
        for index, (name, literal) in enumerate(zip(self._names, literals[1:], strict=True)):
            repeats = name in self._names[:index]
            regex += (f"(?P={name})" if repeats else f"(?P<{name}>[^/]+?)") + _literal(literal)
        self._regex = re.compile(f"((?:[^/]+/)*?){regex}", re.IGNORECASE)

    def parse(self, path: PurePosixPath) -> Parsed | None:
        """The fields of a relative path, or None if it does not fit."""
        bare = str(path.with_suffix(""))
        match = self._regex.fullmatch(bare) or self._regex.fullmatch(str(path))
        if match is None:
            return None
        fields = match.groupdict()
        dropped = [range(*match.span(name)) for name in ("subject", "part") if name in fields]
        rest = "".join(
            letter
            for index, letter in enumerate(bare)
            if index >= match.end(1) and not any(index in span for span in dropped)
        )
        return Parsed(fields, match[1], re.sub(r"([/_\- .])[/_\- .]+", r"\1", rest).strip("/_- ."))


def _literal(text: str) -> str:
    return "[^/]*".join(re.escape(piece) for piece in re.split(r"\*+", text))
