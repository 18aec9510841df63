"""The network: a small U-Net whose weights lie mostly at the coarse levels, where they cost little time."""

from __future__ import annotations

from itertools import pairwise

from torch import Tensor, nn
from torch.nn import functional

from ..neural.model.channels import FORMAT_1_MAPS, INPUT_CHANNELS, CellMap, PixelMap

WIDTHS = (16, 40, 64, 80, 88)  # channels at a half to a thirty-second of the page's size
FIRST_DEEP_LEVEL = 2  # from which each level has a further block on the way down


def _unit(given: int, made: int, stride: int = 1) -> nn.Module:
    return nn.Sequential(nn.Conv2d(given, made, 3, stride, 1, bias=False), nn.BatchNorm2d(made), nn.ReLU(inplace=True))


class _Residual(nn.Module):
    def __init__(self, width: int) -> None:
        super().__init__()
        self.step = _unit(width, width)

    def forward(self, x: Tensor) -> Tensor:
        return x + self.step(x)


class _Block(nn.Module):
    """The basic block of He et al. With no ReLU at its end, it cannot die when training turns it down."""

    def __init__(self, width: int) -> None:
        super().__init__()
        second = nn.Conv2d(width, width, 3, 1, 1, bias=False), nn.BatchNorm2d(width)
        self.step = nn.Sequential(_unit(width, width), *second)

    def forward(self, x: Tensor) -> Tensor:
        return x + self.step(x)


class Net(nn.Module):
    """From a batch of images to the pixel maps at their size, and the cell maps at a quarter of it.

    One that is not deep has the layers of format 1.
    """

    def __init__(self, coarse_maps: int = len(CellMap), is_deep: bool = True) -> None:
        super().__init__()
        self.is_format_1 = coarse_maps == FORMAT_1_MAPS
        half, quarter = WIDTHS[:2]
        stem = nn.Sequential(
            nn.Conv2d(INPUT_CHANNELS, half, 4, 2, 1, bias=False), nn.BatchNorm2d(half), nn.ReLU(inplace=True)
        )
        levels = (
            nn.Sequential(_unit(given, made, 2), *(_Residual(made) for _ in range(depth)))
            for (given, made), depth in zip(pairwise(WIDTHS), (1, 2, 1, 2), strict=True)
        )
        self.down = nn.ModuleList([stem, *levels])
        self.narrow = nn.ModuleList(nn.Conv2d(wide, slim, 1) for slim, wide in pairwise(WIDTHS))
        self.up = nn.ModuleList(_unit(width, width) for width in WIDTHS[:-1])
        self.refine = nn.ModuleList([nn.Identity(), *map(_Block if is_deep else _Residual, WIDTHS[1:-1])])
        self.blocks = nn.ModuleList(
            nn.Sequential(_Block(width)) if is_deep and level >= FIRST_DEEP_LEVEL else nn.Sequential()
            for level, width in enumerate(WIDTHS)
        )
        # Files of weights store the layers under these names.
        self.fine = nn.Conv2d(half, 4 * len(PixelMap), 1)
        self.coarse = nn.Conv2d(quarter, coarse_maps, 1)
        self.context = nn.Conv2d(WIDTHS[2], coarse_maps, 1)
        for head, logits in ((self.fine, slice(None)), (self.coarse, slice(CellMap.ABOVE))):
            assert head.bias is not None
            nn.init.constant_(head.bias[logits], -3)  # most of a page is none of these things

    def forward(self, x: Tensor) -> tuple[Tensor, Tensor]:
        levels = []
        for step, blocks in zip(self.down, self.blocks, strict=True):
            levels.append(x := blocks(step(x)))
        for level in reversed(range(len(self.up))):
            x = self.up[level](levels[level] + _doubled(self.narrow[level](x)))
            levels[level] = x = self.refine[level](x)
        cell_maps = self.coarse(levels[1]) + _doubled(self.context(levels[2]))
        return functional.pixel_shuffle(self.fine(x), 2), cell_maps


def _doubled(x: Tensor) -> Tensor:
    return functional.interpolate(x, scale_factor=2)
