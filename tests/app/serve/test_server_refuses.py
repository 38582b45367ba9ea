"""Whom the server of `ruleproof serve` refuses, and what becomes of its workers."""

import json
import os
import re
import signal
import socket
from contextlib import closing
from http.client import HTTPConnection
from urllib.parse import urlsplit

import psutil
import pytest
from page_edits import served

from ruleproof import BadInput
from ruleproof.serve.server import LARGEST_LOG, LARGEST_REQUEST, listening

ROUTES = [("GET", "/"), ("POST", "/start/play"), ("POST", "/start/audit"), ("GET", "/jobs/1"), ("DELETE", "/jobs/1")]
QUESTION = {"rulebook": "phlx-1081", "condition": "agency_buys and highest_trade_price > stop_price"}


@pytest.fixture(scope="module")
def server(tmp_path_factory):
    environment = os.environ | {"RULEPROOF_CACHE": str(tmp_path_factory.mktemp("cache"))}
    with served(env=environment) as (process, address):
        yield psutil.Process(process.pid), address


@pytest.fixture
def address(server):
    return server[1]


def send(address, method, path, headers=None, body=None, query=None):
    parts = urlsplit(address)
    with closing(HTTPConnection(parts.netloc, timeout=120)) as connection:
        connection.request(method, f"{path}?{parts.query if query is None else query}", body, headers or {})
        response = connection.getresponse()
        return response.status, response.read().decode()


def until(address, reply, is_enough):
    while not is_enough(state := json.loads(reply[1])):
        reply = send(address, "GET", f"/jobs/{state['job']}")
    return state


def test_it_listens_on_loopback_at_the_address_of_its_first_line(server):
    process, address = server
    assert re.fullmatch(r"http://127\.0\.0\.1:\d+/\?token=[\w-]{32}", address)
    listeners = {tuple(each.laddr) for each in process.net_connections() if each.status == psutil.CONN_LISTEN}
    assert listeners == {("127.0.0.1", urlsplit(address).port)}
    assert send(address, "GET", "/", {"Origin": f"http://{urlsplit(address).netloc}"})[0] == 200


@pytest.mark.parametrize("query", ["", "token=", "token=wrong", "token=%C3%A9"])
def test_a_request_without_the_token_is_refused(address, query):
    assert {send(address, *route, query=query)[0] for route in ROUTES} == {403}


@pytest.mark.parametrize("host", ["example.test", "example.test:{port}", "127.0.0.1.example.test:{port}", "127.0.0.1"])
def test_a_foreign_host_is_refused(address, host):
    headers = {"Host": host.format(port=urlsplit(address).port)}
    assert {send(address, *route, headers)[0] for route in ROUTES} == {403}


@pytest.mark.parametrize("origin", ["http://example.test", "null", "http://127.0.0.1:1", "https://127.0.0.1:{port}"])
def test_a_foreign_origin_is_refused(address, origin):
    headers = {"Origin": origin.format(port=urlsplit(address).port)}
    assert {send(address, *route, headers)[0] for route in ROUTES} == {403}


def test_an_oversize_body_is_refused_before_it_is_read(address):
    assert send(address, "POST", "/start/play", body=b" " * (LARGEST_REQUEST + 1))[0] == 413
    refusal = send(address, "POST", "/start/audit", {"Content-Length": str(LARGEST_LOG + 1)})
    assert refusal == (413, "That is larger than the limit of 64 MB.")
    assert send(address, "POST", "/start/play", {"Transfer-Encoding": "chunked"}, b"0\r\n\r\n")[0] == 411


def test_long_work_tells_its_progress_and_cancelling_ends_its_processes(server):
    process, address = server
    started = send(address, "POST", "/start/ask", body=json.dumps(QUESTION))
    state = until(address, started, lambda state: state["progress"])
    workers = process.children(recursive=True)
    assert state["progress"].startswith("Looking for") and workers
    assert json.loads(send(address, "DELETE", f"/jobs/{state['job']}")[1]) == {"cancelled": True}
    assert [each for each in psutil.wait_procs(workers, 3)[1] if each.status() != psutil.STATUS_ZOMBIE] == []
    assert send(address, "GET", f"/jobs/{state['job']}")[0] == 404


def test_a_port_that_is_taken_is_bad_input():
    with socket.create_server(("127.0.0.1", 0)) as taken, pytest.raises(BadInput, match="--port: cannot listen"):
        listening(taken.getsockname()[1]).__enter__()


@pytest.mark.long
@pytest.mark.parametrize(("how", "status"), [(signal.SIGINT, 130), (signal.SIGKILL, -signal.SIGKILL)])
def test_no_worker_outlives_the_server(tmp_path, how, status):
    environment = os.environ | {"RULEPROOF_CACHE": str(tmp_path / "cache"), "TMPDIR": str(tmp_path)}
    with served(env=environment, preexec_fn=lambda: signal.signal(signal.SIGINT, signal.SIG_DFL)) as (process, address):
        until(address, send(address, "POST", "/start/ask", body=json.dumps(QUESTION)), lambda state: state["progress"])
        workers = psutil.Process(process.pid).children(recursive=True)
        process.send_signal(how)
        assert process.wait(30) == status
    assert [each for each in psutil.wait_procs(workers, 3)[1] if each.status() != psutil.STATUS_ZOMBIE] == []
    assert how is signal.SIGKILL or not list(tmp_path.glob("ruleproof-*"))
