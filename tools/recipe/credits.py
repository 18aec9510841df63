"""The credit that the licence of the training pages asks for."""

from __future__ import annotations

from collections import defaultdict
from collections.abc import Sequence

HEAD = """\
# Credits for default.onnx

The weights were learnt from generated pages and from the pages below, which were reduced, cropped and altered for it.
Their transcribers publish them under Creative Commons Attribution 4.0 (https://creativecommons.org/licenses/by/4.0/),
and do not endorse this software. Each source is a repository at https://github.com, and names the holding libraries.

| source | commit | pages | licence | made by |
| --- | --- | --- | --- | --- |
"""
UNLABELLED = """
These pages came without lines. Their baselines are model-labelled.

| source | commit | pages | licence | made by |
| --- | --- | --- | --- | --- |
"""


def credits_for(labelled: Sequence[dict[str, str]], unlabelled: Sequence[dict[str, str]]) -> str:
    """A page of Markdown for the rows of pages.tsv."""
    return HEAD + _table(labelled) + (UNLABELLED + _table(unlabelled) if unlabelled else "")


def _table(rows: Sequence[dict[str, str]]) -> str:
    sources = defaultdict(list)
    for row in rows:
        repository, _, commit = (row["truth"] or row["image"]).partition(":")[0].partition("@")
        sources[repository, commit[:10], row["licence"]].append(row["credit"])
    return "".join(
        f"| {repository} | {commit} | {len(names)} | {licence} | {'; '.join(sorted(set(names)))} |\n"
        for (repository, commit, licence), names in sorted(sources.items())
    )
