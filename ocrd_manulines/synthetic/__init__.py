"""Seeded manuscript pages with known truth, for the tests, the demo and the benchmark."""

from .options import PageOptions
from .page import SyntheticPage, generate_page

__all__ = ["PageOptions", "SyntheticPage", "generate_page"]
