"""Keeping passwords out of everything that is printed or stored."""

import re
from typing import Any

HIDDEN = "***"
IN_AUTHORITY = re.compile(r"(://[^/:\s]*:)[^\s]*(@)")
IN_QUERY = re.compile(r"([?&](?:password|passwd|pwd|token)\\?=)[^&\s'\"]*", re.IGNORECASE)


def redact(value: Any) -> Any:
    """Text, or any nest of lists and dicts, with the password of every URL hidden."""
    if isinstance(value, dict):
        return {key: redact(item) for key, item in value.items()}
    if isinstance(value, list | tuple):
        return [redact(item) for item in value]
    if isinstance(value, str):
        return IN_QUERY.sub(rf"\1{HIDDEN}", IN_AUTHORITY.sub(rf"\1{HIDDEN}\2", value))
    return value
