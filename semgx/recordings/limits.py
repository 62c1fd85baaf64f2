"""How much a file may hold. Each limit is well above what a lab records."""

from semgx.core.errors import require

MOST_FILE_BYTES = 8 * 2**30  # also of what an archive unpacks to
MOST_VALUES = 1_000_000_000  # an hour of 16 channels at 2 kHz has 115 million
MOST_CHANNELS = 4096
LONGEST_LINE_BYTES = 2**20
MOST_HEADER_LINES = 2000
DEEPEST_NESTING = 32
MOST_VARIABLES = 100_000


def check_bytes(count: int) -> None:
    require(
        count <= MOST_FILE_BYTES,
        f"It holds {count / 2**30:.1f} GiB, and the limit is {MOST_FILE_BYTES // 2**30} GiB. "
        "Export it in shorter parts.",
    )


def check_values(count: int) -> None:
    require(
        count <= MOST_VALUES,
        f"It claims {count:,} values, and the limit is {MOST_VALUES:,}. "
        "Export it in shorter parts.",
    )


def check_channels(count: int) -> None:
    require(
        count <= MOST_CHANNELS,
        f"It has {count:,} channels, and the limit is {MOST_CHANNELS:,}. "
        "A table needs a column for each channel and a row for each sample.",
    )


def check_line(length: int) -> None:
    require(
        length <= LONGEST_LINE_BYTES,
        f"It has a line longer than the limit of {LONGEST_LINE_BYTES // 2**20} MiB. "
        "A table needs a line for each sample.",
    )


def check_nesting(depth: int) -> None:
    require(
        depth <= DEEPEST_NESTING,
        f"Its variables are nested deeper than the limit of {DEEPEST_NESTING} levels. "
        "Save the signals as plain arrays.",
    )


def check_claim(claimed: int, held: int, what: str) -> None:
    """Refuse a header that promises more than the file holds."""
    require(
        claimed <= held,
        f"Its header claims {claimed:,} {what}, but it holds {held:,}. "
        "The file is cut short or damaged: copy or export it again.",
    )
