"""`manulines demo`."""

from __future__ import annotations

import sys
from pathlib import Path

import click

from ..threads import use_one_thread
from .batches import hold_output, this_step
from .options import output_option
from .report import report


@click.command()
@output_option
@click.pass_context
def demo(context: click.Context, output: Path) -> None:
    """Generate sample pages, segment them, and write a report to DIR/index.html.

    The pages go to DIR/images, their ground truth to DIR/truth, and what was found to DIR/results.
    """
    use_one_thread()
    from ..batch.page import PageJob, Settings
    from ..batch.run import run_batch
    from ..batch.segmenting import SegmentStep
    from ..batch.sources import ImageInput
    from ..pipeline import method_named, weights_checksum
    from ..review.site import check_folder
    from ..synthetic import generate_page
    from ..synthetic.samples import SAMPLES, save_page

    hold_output(output)
    jobs, record = [], this_step(weights_checksum(method_named("auto")))
    try:
        check_folder(output)
        (output / "results").mkdir(parents=True, exist_ok=True)
        for seed, (name, options) in enumerate(SAMPLES.items()):
            page, image = generate_page(seed, **options), output / "images" / f"{name}.jpg"
            save_page(page, image, output / "truth" / f"{name}.xml")
            direction = next((region.direction for region in page.truth.regions), None)
            step, result = SegmentStep({"direction": direction}), output / "results" / f"{name}.xml"
            jobs.append(PageJob(ImageInput(image), result, step, Settings(overwrite=True), record))
    except OSError as error:
        raise click.ClickException(f"{output}: cannot write the sample pages ({error.strerror})") from error
    if status := run_batch(jobs, workers=1):
        sys.exit(status)
    context.invoke(report, results=output / "results", output=output)
