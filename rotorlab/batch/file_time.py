"""When a recording was made, from its name."""

import re
from datetime import UTC, datetime
from pathlib import PurePath

# The year comes first: 03-04-2025 is not the same day everywhere.
_DATE = re.compile(
    r"(?<!\d)(?P<year>(?:19|20)\d\d)(?P<mark>[-._/]?)(\d\d)(?P=mark)(\d\d)"
    r"(?:[-._T /]{0,3}(\d\d)[-._:h]?(\d\d)(?:[-._:m]?(\d\d))?"
    r"(?!\d|\s?(?:rpm|hz))(?P<utc>Z\b)?|(?!\d))",
    re.IGNORECASE,
)
_EPOCH = re.compile(r"(?<![\d.])(1[3-9]\d{8})(\d{3})?(?!\d)")


def time_in_name(path: str) -> datetime | None:
    """From the file's own name, else from the nearest folders that give a date."""
    parts = PurePath(path).parts
    for text in (parts[-1], "/".join(parts[-2:]), "/".join(parts[-4:])):
        for found in reversed(list(_DATE.finditer(text))):
            numbers = [int(one) for one in (found["year"], *found.groups()[2:7]) if one]
            # Digits after the date that are no time of day are something else, such as a count.
            for some in (numbers, numbers[:3]):
                try:
                    return datetime(*some, tzinfo=UTC if found["utc"] else None)  # type: ignore[arg-type, misc]
                except ValueError:
                    continue
        if text == parts[-1] and (epoch := _EPOCH.search(text)):
            return datetime.fromtimestamp(int(epoch[1]), UTC)
    return None
