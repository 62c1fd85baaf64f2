"""Downloading a public data set. Nothing else in semgx reaches the network for data."""

import logging
from pathlib import Path, PurePosixPath

import pooch

from semgx.core.errors import SemgxError
from semgx.core.progress import progress
from semgx.recordings.datasets.dataset import HOME_VARIABLE, DataSet


def fetch(data_set: DataSet) -> int:
    """Download the files that are missing or damaged, and return how many there were."""
    root = data_set.root()
    wanted = {
        path: digest
        for path, digest in data_set.checksums().items()
        if not (root / path).is_file() or pooch.file_hash(root / path) != digest
    }
    if wanted:
        pooch.get_logger().setLevel(logging.WARNING)
        with progress(f"Fetching {len(wanted)} files into {root}", len(wanted)) as advance:
            for path, digest in wanted.items():
                _download(data_set, path, digest, root / path)
                advance(1)
    return len(wanted)


def _download(data_set: DataSet, path: PurePosixPath, digest: str, goal: Path) -> None:
    url = data_set.url(path)
    try:
        goal.parent.mkdir(parents=True, exist_ok=True)
        pooch.retrieve(url, f"sha256:{digest}", fname=goal.name, path=goal.parent)
    except OSError as error:  # the errors of `requests` are among these
        raise SemgxError(
            f"Could not fetch {url} into {goal.parent}: {error}\nCheck the connection, and that "
            f"the folder can be written to ({HOME_VARIABLE} chooses another). The files fetched so "
            "far are kept, so the same command resumes."
        ) from error
    except ValueError as error:
        raise SemgxError(
            f"{url} does not have the expected checksum, so it was discarded. A proxy may have "
            "changed it, or the download was cut short. Try again."
        ) from error
