"""Start OCR-D's Processing Server so that it knows our processors. Usage: processing_server.py CONFIG HOST PORT"""

import json
import sys
import time
from importlib.resources import files

from ocrd_network import ProcessingServer
from ocrd_network.utils import is_mets_server_running

METS_SERVER_SECONDS = 60


def patiently(start):
    """Core gives a METS server two seconds to start, and on a busy machine the first pages then fail."""

    def start_and_wait(ws_dir_path):
        address, deadline = start(ws_dir_path), time.monotonic() + METS_SERVER_SECONDS
        while not is_mets_server_running(str(address)) and time.monotonic() < deadline:
            time.sleep(0.2)
        return address

    return start_and_wait


if __name__ == "__main__":
    if len(sys.argv) != 4:
        sys.exit(__doc__)
    server = ProcessingServer(sys.argv[1], sys.argv[2], int(sys.argv[3]))
    description = json.loads(files("ocrd_manulines").joinpath("ocrd-tool.json").read_bytes())
    server.ocrd_all_tool_json.update(description["tools"])
    server.deployer.start_uds_mets_server = patiently(server.deployer.start_uds_mets_server)
    server.start()
