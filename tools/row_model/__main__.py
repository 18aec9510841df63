"""Make ocrd_manulines/tables/row_model.npz anew: python -m tools.row_model"""

from __future__ import annotations

from pathlib import Path

import click
import numpy as np
from sklearn.ensemble import HistGradientBoostingClassifier

from ocrd_manulines.records import Array
from ocrd_manulines.tables.levelling import levelled_columns
from ocrd_manulines.tables.row_features import RowCandidates
from ocrd_manulines.tables.rows import MODEL_PATH, STAGES
from ocrd_manulines.trees import Trees

from .layouts import RegisterLayout


def example(seed: int) -> tuple[RowCandidates, Array]:
    """The candidates of a generated page, and whether each is the one that parts two true rows best."""
    columns = levelled_columns(RegisterLayout(seed).columns())
    candidates = RowCandidates(columns)
    y, rows = (np.concatenate([getattr(column.entries, name) for column in columns]) for name in ("y", "line"))
    labels = np.zeros(len(candidates.y), bool)
    for row in np.unique(rows)[1:] if len(labels) else ():
        labels[((y > candidates.y[:, None]) != (rows >= row)).sum(axis=1).argmin()] = True
    return candidates, labels


def fitted(features: list[Array], labels: list[Array], trees: int) -> Trees:
    """Boosted trees for some pages."""
    model = HistGradientBoostingClassifier(
        learning_rate=0.14, max_iter=trees, max_leaf_nodes=31, min_samples_leaf=40, l2_regularization=5, max_bins=63,
        early_stopping=False, random_state=0,
    ).fit(np.vstack(features), np.concatenate(labels))  # fmt: skip
    return Trees.of(model)


@click.command()
@click.option("--pages", default=8000, show_default=True, help="Generated pages; a tenth of them only measures.")
@click.option("--trees", default=200, show_default=True, help="Trees in each of the two stages.")
@click.option("-o", "--output", type=click.Path(path_type=Path), default=MODEL_PATH)
def main(pages: int, trees: int, output: Path) -> None:
    """Learn where the rows of a table begin."""
    examples = [pair for pair in map(example, range(pages)) if len(pair[1])]
    features, labels = [page.features() for page, _ in examples], [truth for _, truth in examples]
    half, learnt = len(examples) * 4 // 10, len(examples) * 9 // 10
    # The second stage learns from pages that the first has not seen, as it will meet them in use.
    first = fitted(features[:half], labels[:half], trees)
    rest = zip(examples[half:], features[half:], strict=True)
    both = [np.c_[own, page.second_features(first.probabilities(own))] for (page, _), own in rest]
    second = fitted(both[: learnt - half], labels[half:learnt], trees)
    stages = zip(STAGES, (first, second), strict=True)
    np.savez_compressed(
        output, **{f"{stage}_{key}": array for stage, model in stages for key, array in model._asdict().items()}
    )
    truth = np.concatenate(labels[learnt:])
    for name, model, pages_aside in (("first", first, features[learnt:]), ("second", second, both[learnt - half :])):
        said = np.concatenate([model.probabilities(page) for page in pages_aside]) > 0.5
        click.echo(
            f"{name} stage: F-measure of the borders {2 * (said & truth).sum() / (said.sum() + truth.sum()):.3f}"
        )


if __name__ == "__main__":
    main()
