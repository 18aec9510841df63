"""The recipe for the trees that find rows."""

import numpy as np
from click.testing import CliRunner

from ocrd_manulines.tables.rows import MODEL_PATH
from tools.row_model.__main__ import main


def test_the_recipe_writes_what_is_shipped(tmp_path):
    done = CliRunner().invoke(main, ["--pages", "20", "--trees", "3", "-o", str(tmp_path / "trees.npz")])
    assert done.exit_code == 0, done.output
    with np.load(tmp_path / "trees.npz") as made, np.load(MODEL_PATH) as shipped:
        assert {key: made[key].dtype for key in made} == {key: shipped[key].dtype for key in shipped}
