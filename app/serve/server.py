"""The web server: whom it lets in, and how it hands each request to a worker. It plays and proves nothing itself."""

import json
import os
import secrets
import shutil
import socket
from collections.abc import Callable, Iterator
from contextlib import closing, contextmanager
from pathlib import Path
from typing import Any

from flask import Flask, Response, abort, jsonify, request
from werkzeug.exceptions import HTTPException
from werkzeug.serving import WSGIRequestHandler, make_server

from ruleproof.base.errors import BadInput
from ruleproof.serve import view
from ruleproof.serve.workers import Busy, Workers

LOOPBACK = "127.0.0.1"
LARGEST_REQUEST = 2**20
LARGEST_LOG = 64 * 2**20
_SECONDS_TO_WAIT = 0.5  # for a job, before its progress is reported


class _Quiet(WSGIRequestHandler):
    timeout = 60

    def log(self, type: str, message: str, *args: Any) -> None:
        """A line for each request would repeat the token."""


@contextmanager
def listening(port: int) -> Iterator[tuple[str, Callable[[], None]]]:
    """The page's address, and a function that serves it until Ctrl-C. No worker and no upload outlives this."""
    try:
        listener = socket.create_server((LOOPBACK, port))
    except OSError as error:
        cause = os.strerror(error.errno or 0).lower()
        raise BadInput(f"cannot listen on port {port}: {cause}. 0 picks a free one.", "--port") from None
    port, token = listener.getsockname()[1], secrets.token_urlsafe(24)
    with listener, closing(Workers()) as workers:
        app = application(port, token, workers)
        server = make_server(LOOPBACK, port, app, threaded=True, request_handler=_Quiet, fd=listener.fileno())
        yield f"http://{LOOPBACK}:{port}/?token={token}", server.serve_forever


def application(port: int, token: str, workers: Workers) -> Flask:
    app, nonce = Flask(__name__, static_folder=None), secrets.token_urlsafe(16)
    app.config["MAX_CONTENT_LENGTH"] = LARGEST_LOG
    app.before_request(lambda: _admit(port, token))
    app.after_request(lambda response: _sealed(response, nonce))
    app.register_error_handler(HTTPException, _refusal)
    app.register_error_handler(Busy, lambda error: Response(str(error), 503, mimetype="text/plain"))

    def reply(job: str) -> Response:
        state = workers.wait(job, _SECONDS_TO_WAIT)
        return jsonify(state) if state is not None else abort(404, "That work has ended, or was cancelled.")

    @app.get("/")
    def desk() -> str:
        return view.desk(nonce, LARGEST_REQUEST, LARGEST_LOG)

    @app.post("/start/<any(open, play, save, words, ask):task>")
    def start(task: str) -> Response:
        return reply(workers.start(task, request.get_data()))

    @app.post("/start/audit")
    def audit() -> Response:
        """The names under which uploads are kept are ours."""

        def keep(folder: Path) -> None:
            for name in ("log", "columns"):
                if name in request.files:
                    with (folder / name).open("wb") as file:
                        shutil.copyfileobj(request.files[name].stream, file)

        if "log" not in request.files:
            abort(400, "No log was sent.")
        given = request.form.to_dict() | {"name": request.files["log"].filename or "the log"}
        return reply(workers.start("audit", json.dumps(given).encode(), keep))

    @app.get("/jobs/<job>")
    def progress(job: str) -> Response:
        return reply(job)

    @app.delete("/jobs/<job>")
    def cancel(job: str) -> Response:
        return jsonify(cancelled=workers.cancel(job))

    return app


def _admit(port: int, token: str) -> None:
    """It runs before any body is read, and for every path."""
    host = request.headers.get("Host", "").lower()
    if host not in [f"{name}{end}" for name in (LOOPBACK, "localhost") for end in [f":{port}", *[""] * (port == 80)]]:
        abort(403, f"This page answers only at {LOOPBACK}:{port}.")
    if request.headers.get("Origin", f"http://{host}") != f"http://{host}":
        abort(403, "This page takes no requests from other pages.")
    if not secrets.compare_digest(request.args.get("token", "").encode(), token.encode()):
        abort(403, "Open the whole address that `ruleproof serve` printed. Its token is new at each start.")
    if "Transfer-Encoding" in request.headers:
        abort(411, "A request must give its length.")
    most = LARGEST_LOG if request.endpoint == "audit" else LARGEST_REQUEST
    if (request.content_length or 0) > most:
        abort(413, f"That is larger than the limit of {most // 2**20} MB.")


def _sealed(response: Response, nonce: str) -> Response:
    allowed = f"script-src 'nonce-{nonce}'; style-src 'unsafe-inline'; connect-src 'self'; img-src data:"
    refused = "; ".join(f"{each} 'none'" for each in ("default-src", "base-uri", "form-action", "frame-ancestors"))
    response.headers["Content-Security-Policy"] = f"{refused}; {allowed}"
    response.headers["Cache-Control"] = "no-store"
    response.headers["Referrer-Policy"] = "same-origin"
    response.headers["X-Content-Type-Options"] = "nosniff"
    return response


def _refusal(error: HTTPException) -> Response:
    return Response(error.description, error.code, mimetype="text/plain")
