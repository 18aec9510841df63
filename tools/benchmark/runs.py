"""Running a step or a command over pages, and what that costs."""

from __future__ import annotations

import multiprocessing
import resource
import subprocess
import sys
import time
from collections.abc import Callable, Sequence
from concurrent.futures import ProcessPoolExecutor
from dataclasses import dataclass, replace
from pathlib import Path
from typing import Any

from ocrd_manulines import pipeline
from ocrd_manulines.errors import InputError
from ocrd_manulines.evaluation.files import find_image
from ocrd_manulines.formats.images.loading import load_image, open_image
from ocrd_manulines.formats.pagexml.annotation import Annotation
from ocrd_manulines.imaging.scan import Scan
from ocrd_manulines.records import Region, Segmentation
from ocrd_manulines.synthetic import generate_page
from ocrd_manulines.threads import use_one_thread

MAXRSS_PER_MEGABYTE = 1e6 if sys.platform == "darwin" else 1e6 / 1024
MANULINES = (sys.executable, "-c", "from ocrd_manulines.cli import main; main()")
OTHER_STEPS = ("text-height", "deskew", "region-mainside")


@dataclass(frozen=True)
class Step:
    """One of OTHER_STEPS, or a line method that starts from the bare image or from the true regions."""

    name: str
    from_regions: bool = False

    def __call__(self, scan: Scan, regions: Sequence[Region]) -> Segmentation | None:
        if self.name == "text-height":
            return Segmentation(scan.width, scan.height, pipeline.measure_pitch(scan))
        if self.name == "deskew":
            pipeline.measure_skew(scan)
            return None
        if self.name == "region-mainside":
            return pipeline.lay_out(scan, pipeline.Options()).segmentation()
        options = pipeline.Options(pipeline.method_named(self.name))
        if self.from_regions:
            return pipeline.find_lines(scan, [Region(r.polygon, r.type, id=r.id) for r in regions], options)
        return pipeline.segment_page(scan, options)

    def __str__(self) -> str:
        return (
            self.name if self.name in OTHER_STEPS else f"{self.name} from {'regions' if self.from_regions else 'image'}"
        )


@dataclass(frozen=True)
class Run:
    """CPU seconds of the work and of decoding the same images with Pillow, peak memory, and each page's result."""

    seconds: float
    decoding: float
    megabytes: float
    results: Sequence[Segmentation | None] = ()


def run_step(step: Step, truths: Sequence[Annotation]) -> Run:
    """The cost of a step beyond start-up and decoding, on one thread."""
    return _in_new_process(_run_step, step, truths)


def run_command(command: Sequence[str | Path], images: Sequence[Path]) -> Run:
    """The whole cost of a command that works on these images."""
    return replace(_in_new_process(_run_command, command), decoding=sum(map(_decoding_seconds, images)))


def _in_new_process(work: Callable[..., Run], *arguments: Any) -> Run:
    # A process inherits its parent's peak memory, unless a fork server stands between them.
    with ProcessPoolExecutor(1, multiprocessing.get_context("forkserver")) as pool:
        return pool.submit(work, *arguments).result()


def _run_step(step: Step, truths: Sequence[Annotation]) -> Run:
    use_one_thread()
    sample = generate_page(size=(600, 600), pitch=30)
    step(Scan(sample.image), sample.truth.regions)  # what loads on first use is start-up
    seconds, decoding, results = 0.0, 0.0, []
    for truth in truths:
        image = find_image(truth)
        decoding += _decoding_seconds(image)
        pixels = load_image(image)
        start = time.process_time()
        results.append(step(Scan(pixels), truth.page.regions))
        seconds += time.process_time() - start
    return Run(seconds, decoding, resource.getrusage(resource.RUSAGE_SELF).ru_maxrss / MAXRSS_PER_MEGABYTE, results)


def _run_command(command: Sequence[str | Path]) -> Run:
    done = subprocess.run(command, stdout=subprocess.PIPE, stderr=subprocess.STDOUT, text=True, errors="replace")
    if done.returncode:
        raise InputError(f"{command[0]} ended with status {done.returncode}:\n{done.stdout[-2000:]}")
    usage = resource.getrusage(resource.RUSAGE_CHILDREN)
    return Run(usage.ru_utime + usage.ru_stime, 0, usage.ru_maxrss / MAXRSS_PER_MEGABYTE)


def _decoding_seconds(path: Path) -> float:
    start = time.process_time()
    with open_image(path) as image:
        image.load()
    return time.process_time() - start
