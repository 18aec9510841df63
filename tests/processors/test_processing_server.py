"""The documented workflow through OCR-D's Processing Server, with all servers on loopback."""

import os
import socket
import subprocess
import sys
import tempfile
import time
from contextlib import ExitStack
from pathlib import Path

import pytest

from documented import ROOT, commands, pages, shell, started
from ocrd_manulines.synthetic import generate_page

pytestmark = pytest.mark.network

HOST = "127.0.0.1"
RABBITMQ = "/usr/lib/rabbitmq/bin/rabbitmq-server"  # the one on the PATH is Debian's wrapper for the system's service
MONGOD = os.environ.get("MONGOD", "mongod")
CONFIGURATION = """
process_queue:
  address: {host}
  port: {queue}
  skip_deployment: true
  credentials: {{username: guest, password: guest}}
database: {{address: {host}, port: {database}, skip_deployment: true}}
hosts: []
use_tcp_mets: true
"""


def free_ports(*names):
    with ExitStack() as stack:
        return {name: stack.enter_context(socket.create_server((HOST, 0))).getsockname()[1] for name in names}


def is_listening(port):
    with socket.socket() as probe:
        return probe.connect_ex((HOST, port)) == 0


class Network:
    """The servers and workers, which end with the stack."""

    def __init__(self, stack):
        self.stack = stack
        self.folder = Path(stack.enter_context(tempfile.TemporaryDirectory()))  # short enough for socket paths
        self.ports = free_ports("epmd", "erlang", "queue", "database", "server")
        self.variables = {
            "HOME": str(self.folder),
            "ERL_EPMD_ADDRESS": HOST,
            "ERL_EPMD_PORT": str(self.ports["epmd"]),
            "ERL_AFLAGS": "-kernel inet_dist_use_interface {127,0,0,1}",
            "RABBITMQ_NODENAME": "manulines@localhost",
            "RABBITMQ_NODE_IP_ADDRESS": HOST,
            "RABBITMQ_NODE_PORT": str(self.ports["queue"]),
            "RABBITMQ_DIST_PORT": str(self.ports["erlang"]),
            "RABBITMQ_MNESIA_BASE": f"{self.folder}/queue",
            "RABBITMQ_LOG_BASE": f"{self.folder}/queue-logs",
            "RABBITMQ_ENABLED_PLUGINS_FILE": f"{self.folder}/plugins",
            "OCRD_NETWORK_SOCKETS_ROOT_DIR": f"{self.folder}/s",
            "OCRD_NETWORK_LOGS_ROOT_DIR": f"{self.folder}/logs",
            "OCRD_NETWORK_CLIENT_POLLING_SLEEP": "1",
            "OCRD_NETWORK_CLIENT_POLLING_TIMEOUT": "120",
            "QUEUE": f"amqp://guest:guest@{HOST}:{self.ports['queue']}",
            "DATABASE": f"mongodb://{HOST}:{self.ports['database']}",
            "SERVER": f"http://{HOST}:{self.ports['server']}",
        }

    def start(self, name, *command):
        """Start a server or a worker, and wait until it listens or consumes."""
        log = self.folder / f"{name}.out"
        output = self.stack.enter_context(log.open("w"))
        options = {
            "cwd": self.folder,
            "env": os.environ | self.variables,
            "stdout": output,
            "stderr": subprocess.STDOUT,
        }
        process = self.stack.enter_context(started(list(map(str, command)), **options))
        self.stack.callback(lambda: print(f"--- {name}\n{log.read_text()[-3000:]}"))  # shown if the test fails
        deadline = time.monotonic() + 120
        while not (is_listening(self.ports[name]) if name in self.ports else "Starting consuming" in log.read_text()):
            assert process.poll() is None, f"{name} ended"
            assert time.monotonic() < deadline, f"{name} did not start"
            time.sleep(0.2)


@pytest.fixture
def network():
    with ExitStack() as stack:
        network = Network(stack)
        ports = network.ports
        (network.folder / "server.yml").write_text(CONFIGURATION.format(host=HOST, **ports))
        network.start("epmd", "epmd", "-address", HOST, "-port", ports["epmd"])
        network.start("queue", RABBITMQ)
        (network.folder / "database").mkdir()
        place = "--bind_ip", HOST, "--port", ports["database"], "--nounixsocket", "--dbpath", "database"
        network.start("database", MONGOD, *place)
        network.start(
            "server", sys.executable, ROOT / "tools/processing_server.py", "server.yml", HOST, ports["server"]
        )
        yield network


def test_workers_share_the_pages_and_give_the_local_result(bench, network):
    for number in range(8):
        bench.add_image(generate_page(number, columns=1 + number % 2).image, f"p{number}", group="OCR-D-IMG")
    bench.run("region-mainside")
    bench.run("line-seam")
    worker, workflow = commands("Several machines")
    for name in ("region-mainside", "line-seam"):
        for number in (1, 2):
            network.start(f"{name}-{number}", "bash", "-c", worker.replace("line-seam", name))
    shell(workflow, bench.folder, **network.variables)
    assert len(pages(bench, "OCR-D-SEG")) == 8
    assert pages(bench, "OCR-D-SEG") == pages(bench, "OUT2")
    bench.workspace.reload_mets()
    assert len(bench.workspace.mets.find_all_files(fileGrp="OCR-D-SEG")) == 8
    for log in network.folder.glob("line-seam-*.out"):
        assert "Starting to process" in log.read_text()
