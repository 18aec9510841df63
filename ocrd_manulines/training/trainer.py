"""One step of learning: the loss, the optimisers, and the running average of the weights that is kept."""

from __future__ import annotations

from collections.abc import Sequence
from typing import Any

import torch
from torch import Tensor, nn
from torch.nn import functional
from torch.optim.swa_utils import AveragedModel

from ..neural.model.channels import CellMap, PixelMap
from ..records import Array
from .muon import Muon
from .net import Net

EMA_DECAY = 0.995  # of the running average of the weights, a step
REGRESSIONS = [CellMap.ABOVE, CellMap.BELOW, CellMap.AXIS_X, CellMap.AXIS_Y, CellMap.LIFT]
LOSS_WEIGHTS = {
    CellMap.WRITING: 1.0,
    CellMap.INITIAL: 3.0,
    CellMap.PICTURE: 2.5,
    CellMap.STAMP: 3.0,
    CellMap.MUSIC: 1.0,
    CellMap.NOTE: 1.5,
    CellMap.LABEL: 1.0,
    CellMap.TABLE: 0.2,
    CellMap.VERTICAL: 0.4,
    CellMap.MIRRORED: 0.25,
    CellMap.ABOVE: 0.8,
    CellMap.BELOW: 0.25,
    CellMap.ALONG_X: 0.6,
    CellMap.ALONG_Y: 0.6,
    CellMap.AXIS_X: 0.12,
    CellMap.AXIS_Y: 0.12,
    CellMap.LIFT: 0.8,
    CellMap.NEGATIVE: 0.15,
    CellMap.LATIN: 0.3,
    CellMap.ARABIC: 0.3,
    CellMap.HEBREW: 0.5,
}


class Trainer:
    """Trains a network. Its normalisation keeps the statistics that it has, unless `net.train()` is called."""

    def __init__(self, net: Net) -> None:
        self.net = net.to(memory_format=torch.channels_last).eval()  # type: ignore[call-overload]
        self.average = AveragedModel(net, multi_avg_fn=_blend, use_buffers=True)
        self._optimisers = (
            Muon(filter(_is_kernel, net.parameters())),
            torch.optim.AdamW([p for p in net.parameters() if not _is_kernel(p)], betas=(0.9, 0.99), weight_decay=0),
        )
        self._parts: tuple[Any, ...] = (self.net, self.average, *self._optimisers)
        self._has_bfloat16 = any(torch.cpu.get_capabilities().get(name) for name in ("avx512_bf16", "amx_bf16"))

    @property
    def result(self) -> Net:
        """The average of the last weights, which is better than any one of them."""
        assert isinstance(self.average.module, Net)
        return self.average.module

    def step(self, batch: Sequence[Array | Tensor], rate: float, has_glosses: bool = True) -> Tensor:
        """Learn from one batch of crops, and return the parts of its loss."""
        planes, *targets = map(torch.as_tensor, batch)
        with torch.autocast("cpu", torch.bfloat16, enabled=self._has_bfloat16):
            pixel_maps, cell_maps = self.net(planes.permute(0, 3, 1, 2))
        parts = losses(pixel_maps.contiguous().float(), cell_maps.contiguous().float(), *targets)
        if not has_glosses:
            parts[PixelMap.GLOSS] = 0  # many editors draw glosses without giving them a type
        self.net.zero_grad()
        parts.sum().backward()
        nn.utils.clip_grad_norm_(self.net.parameters(), 2.0)
        for optimiser in self._optimisers:
            optimiser.param_groups[0]["lr"] = rate
            with torch.autocast("cpu", torch.bfloat16, enabled=self._has_bfloat16):
                optimiser.step()
        self.average.update_parameters(self.net)
        return parts.detach()

    def state_dict(self) -> list[dict[str, Any]]:
        return [part.state_dict() for part in self._parts]

    def load_state_dict(self, states: list[dict[str, Any]]) -> None:
        for part, state in zip(self._parts, states, strict=True):
            part.load_state_dict(state)


def losses(
    pixel_maps: Tensor, cell_maps: Tensor, true: Tensor, weight: Tensor, cells: Tensor, cell_weight: Tensor
) -> Tensor:
    """The loss of each pixel map and then of each cell map."""
    (centre, end, gloss), (true_centre, true_end, true_gloss) = pixel_maps.unbind(1), true.unbind(1)
    on_line = (true_centre > 0.5).float()
    errors = functional.binary_cross_entropy_with_logits(gloss, true_gloss, on_line * (1 + 2 * true_gloss))
    gloss_loss = errors * on_line.numel() / (on_line.sum() + 1000)
    lines = _stroke_loss(centre, true_centre, weight), 0.4 * _stroke_loss(end, true_end, weight), 0.7 * gloss_loss
    maps = list(CellMap)[: cell_maps.shape[1]]
    errors_of = (
        _cell_errors(predicted, cells[:, n], n) for n, predicted in zip(maps, cell_maps.unbind(1), strict=True)
    )
    means = (torch.stack(list(errors_of), dim=1) * cell_weight[:, : len(maps)]).mean((0, 2, 3))
    written = cells[:, CellMap.WRITING].mean() + 0.02
    means = torch.cat([means[: CellMap.NOTE], means[CellMap.NOTE :] / written])
    return torch.cat([torch.stack(lines), means * torch.tensor([LOSS_WEIGHTS[n] for n in maps])])


def _cell_errors(predicted: Tensor, true: Tensor, kind: CellMap) -> Tensor:
    if kind in REGRESSIONS:
        return functional.smooth_l1_loss(predicted, true, reduction="none", beta=0.3)
    # Learnt as a number, the direction stays at the usual one, and no page is ever seen to be upside down.
    probabilities = (true + 1) / 2 if kind in (CellMap.ALONG_X, CellMap.ALONG_Y) else true
    return functional.binary_cross_entropy_with_logits(predicted, probabilities, reduction="none")


def _stroke_loss(logits: Tensor, true: Tensor, weight: Tensor) -> Tensor:
    """Cross-entropy, and Dice's overlap, which keeps thin strokes from being given up."""
    said = logits.sigmoid() * weight
    overlap = (2 * (said * true).sum() + 50) / (said.sum() + (true * weight).sum() + 50)
    return 4 * functional.binary_cross_entropy_with_logits(logits, true, weight) + 1 - overlap


def _is_kernel(parameter: Tensor) -> bool:
    return parameter.ndim == 4 and parameter.shape[-1] == 3


def _blend(averages: Sequence[Tensor], currents: Sequence[Tensor], count: Tensor | int) -> None:
    share = max(1 - EMA_DECAY, 4 / (int(count) + 4))  # early on, the weights change too fast for a long memory
    for average, current in zip(averages, currents, strict=True):
        if average.is_floating_point():
            average.lerp_(current, share)
