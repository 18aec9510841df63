"""Writing between the lines, and the line that each gloss belongs to."""

from __future__ import annotations

from collections import defaultdict
from collections.abc import Mapping, Sequence
from dataclasses import replace

from .candidates import Candidate
from .neighbours import links_among

MAX_DISTANCE = 1.1  # heights of a line, within which its glosses stand
Glosses = Mapping[Candidate, list[Candidate]]


def hosts_of(glosses: Sequence[Candidate], lines: Sequence[Candidate]) -> Glosses:
    """The glosses of each line, from the left: those that stand over it, and those under it that stand over none."""
    both, hosts = [*glosses, *lines], {}
    links = links_among(both, MAX_DISTANCE) if glosses else []
    pairs = [(link.lower, link.upper) for link in links] + [link[:2] for link in sorted(links, key=lambda n: n.shared)]
    for gloss, line in pairs:
        if gloss < len(glosses) <= line:
            hosts[both[gloss]] = both[line]
    hosted = defaultdict(list)
    for found in sorted(hosts, key=lambda found: float(found.baseline[0] @ hosts[found].along)):
        hosted[hosts[found]].append(found)
    return dict(hosted)


def with_glosses(lines: Sequence[Candidate], glosses: Glosses, from_right: bool) -> list[Candidate]:
    """Each gloss after its line. From here on, `gloss` is 1 for a gloss and 0 for any other line."""
    result = []
    for line in lines:
        result.append(replace(line, gloss=0.0))
        result += (replace(gloss, gloss=1.0) for gloss in glosses.get(line, [])[:: -1 if from_right else 1])
    return result
