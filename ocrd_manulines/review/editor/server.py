"""The editor's server: on loopback, and only for whoever has its address."""

from __future__ import annotations

import os
import re
import secrets
import socket

from flask import Flask, Response, abort, request
from werkzeug.serving import BaseWSGIServer, WSGIRequestHandler, make_server

from ...errors import InputError
from .folder import ResultFolder
from .routes import overview_routes, page_routes, picture_routes

LOOPBACK = "127.0.0.1"
OWN_HOST = re.compile(r"(127\.0\.0\.1|localhost)(:\d+)?")  # any port, since an SSH tunnel may change it
MAX_REQUEST_BYTES = 1 << 20
HEADERS = {
    "Content-Security-Policy": "default-src 'self'; img-src 'self' data:; frame-ancestors 'none'; base-uri 'none'",
    "Cross-Origin-Resource-Policy": "same-origin",
    "Referrer-Policy": "same-origin",  # the address holds the token
    "X-Content-Type-Options": "nosniff",
    "Cache-Control": "no-store",
}


class _QuietHandler(WSGIRequestHandler):
    def log(self, *_: object) -> None:
        """Every request holds the token, and would fill the terminal."""


def make_app(folder: ResultFolder, token: str, doubtful_first: bool = False) -> Flask:
    """The editor, with all its addresses under /<token>/."""
    app = Flask(__name__, static_folder=None)
    app.config["MAX_CONTENT_LENGTH"] = MAX_REQUEST_BYTES
    for routes in (overview_routes(folder, doubtful_first), page_routes(folder), picture_routes(folder)):
        app.register_blueprint(routes, url_prefix=f"/{token}")

    @app.before_request
    def refuse_others() -> None:
        host = request.headers.get("Host", "")  # another name that leads here belongs to some web site
        if not OWN_HOST.fullmatch(host) or request.headers.get("Origin", f"http://{host}") != f"http://{host}":
            abort(403, "This server only answers its own pages on this computer.")
        if not secrets.compare_digest(request.path.split("/")[1].encode(), token.encode()):
            abort(403, "Open the whole address that manulines review printed. It is new at each start.")

    @app.after_request
    def add_headers(response: Response) -> Response:
        response.headers.update(HEADERS)
        return response

    return app


def listen(folder: ResultFolder, port: int = 0, doubtful_first: bool = False) -> tuple[BaseWSGIServer, str]:
    """A server that is ready for `serve_forever`, and its address. Port 0 is any free one."""
    token = secrets.token_urlsafe(24)
    try:
        listener = socket.create_server((LOOPBACK, port))
    except OSError as error:
        cause = os.strerror(error.errno or 0)
        raise InputError(f"port {port}: cannot be used ({cause}); choose another, or leave --port out") from error
    with listener:  # the server takes a copy
        app, port = make_app(folder, token, doubtful_first), listener.getsockname()[1]
        server = make_server(LOOPBACK, port, app, threaded=True, request_handler=_QuietHandler, fd=listener.fileno())
    return server, f"http://{LOOPBACK}:{port}/{token}/"
