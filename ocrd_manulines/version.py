"""The release's number. OCR-D demands it in ocrd-tool.json, so the package and pyproject.toml take it from there."""

import json
from pathlib import Path

VERSION: str = json.loads(Path(__file__).with_name("ocrd-tool.json").read_bytes())["version"]
