"""A person's verdict on a page, as it is stored in the page's file."""

from __future__ import annotations

from .elements import Element
from .properties import user_values, write_value

REVIEW_STATUS = "reviewStatus"
CHECKED, NEEDS_WORK = "checked", "needs-work"
STATUSES = (CHECKED, NEEDS_WORK)


def read_status(page: Element) -> str | None:
    """One of STATUSES, or None for a page that nobody has marked."""
    status = user_values(page).get(REVIEW_STATUS)
    return status if status in STATUSES else None


def write_status(page: Element, status: str | None) -> None:
    """Store a status in place of an earlier one, which None removes."""
    write_value(page, REVIEW_STATUS, status, "xsd:string")
