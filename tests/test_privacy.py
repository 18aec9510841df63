"""Nothing reports to a third party, whichever way the package is entered."""

import os
import subprocess
import sys
from importlib.util import find_spec

import pytest

# Ends the process before the library loads, so a failure sends nothing either.
WATCH = """
import os, sys

class Watch:
    def find_spec(self, name, path=None, target=None):
        if name == "onnxruntime":
            print(os.environ.get("ORT_DISABLE_TELEMETRY"), flush=True)
            os._exit(0)

sys.meta_path.insert(0, Watch())
"""


@pytest.mark.parametrize(
    "entry",
    [
        "from ocrd_manulines import segment",
        "import ocrd_manulines.processors.segment",
        pytest.param(
            "import ocrd_manulines.training.weights",
            marks=pytest.mark.skipif(not find_spec("torch"), reason="needs the extra `train`"),
        ),
    ],
)
def test_telemetry_is_off_before_onnx_runtime_loads(entry):
    environment = os.environ | {"ORT_DISABLE_TELEMETRY": "0"}
    done = subprocess.run([sys.executable, "-c", WATCH + entry], env=environment, capture_output=True, text=True)
    assert done.stdout.strip() == "1", done.stderr
