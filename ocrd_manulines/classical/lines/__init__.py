"""The papers' line methods. Each says where the lines are and where their borders run; `finish` does the rest."""

from collections.abc import Callable

from .athena import Athena
from .block import LineMethod
from .ga import Genetic
from .lpp import LocalProfiles
from .seam import Seam

METHODS: dict[str, Callable[..., LineMethod]] = {
    "seam": Seam,
    "lpp": LocalProfiles,
    "ga": Genetic,
    "athena": Athena,
}
