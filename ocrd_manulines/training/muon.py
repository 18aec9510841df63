"""The optimiser of the kernels: Jordan et al., "Muon: An optimizer for hidden layers in neural networks"."""

from __future__ import annotations

from collections.abc import Iterable

import torch
from torch import Tensor

MOMENTUM = 0.95
WEIGHT_DECAY = 0.03
QUINTIC, ROUNDS = (3.4445, -4.7750, 2.0315), 5  # the authors' iteration, which drives singular values towards 1
ADAM_STEP_SIZE = 0.2  # the root mean square of AdamW's steps, so that both can share a rate


class Muon(torch.optim.Optimizer):
    """torch's own always works in bfloat16, which takes a third of the time of training on a CPU that lacks it."""

    def __init__(self, kernels: Iterable[Tensor]) -> None:
        super().__init__(kernels, {"lr": 0.0})

    @torch.no_grad()
    def step(self) -> None:  # type: ignore[override]
        (group,) = self.param_groups
        for kernel in group["params"]:
            trend = self.state[kernel].setdefault("trend", torch.zeros_like(kernel))
            ahead = kernel.grad.lerp(trend.lerp_(kernel.grad, 1 - MOMENTUM), MOMENTUM).flatten(1)
            change = ADAM_STEP_SIZE * max(ahead.shape) ** 0.5 * _orthogonal(ahead).view(kernel.shape)
            kernel.sub_(change + WEIGHT_DECAY * kernel, alpha=group["lr"])


def _orthogonal(matrix: Tensor) -> Tensor:
    """The matrix with all its singular values near 1. It must be no taller than it is wide."""
    linear, cubic, quintic = QUINTIC
    matrix = matrix / matrix.norm().clamp(min=1e-7)
    for _ in range(ROUNDS):
        gram = matrix @ matrix.T
        matrix = torch.addmm(matrix, torch.addmm(gram, gram, gram, beta=cubic, alpha=quintic), matrix, beta=linear)
    return matrix
