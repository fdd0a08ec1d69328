import json
import mimetypes
import socket
import threading
import time
from concurrent.futures import ThreadPoolExecutor

import httpx
import pytest

from ocr2tex import Result, recognize
from tests import pen

PNG = pen.encoded(pen.drawing("2 + 3"))


@pytest.fixture(scope="module")
def client(start_server):
    with httpx.Client(base_url=start_server(), trust_env=False, timeout=60) as client:
        yield client


def test_health_and_the_api_description(client):
    assert client.get("/health").json()["status"] == "ok"
    assert "/api/recognize" in client.get("/openapi.json").json()["paths"]


def test_a_body_a_form_and_strokes_are_read(client):
    assert client.post("/api/recognize", content=PNG).json() == recognize(PNG).to_dict()
    assert client.post("/api/recognize", files={"file": ("a.png", PNG)}).json()["latex"] == "2 + 3"
    strokes = {"strokes": pen.strokes("4 + 5")}
    assert client.post("/api/recognize?mode=seq2seq", json=strokes).json()["latex"] == "4 + 5"


def test_a_corrected_result_is_converted_and_solved(client):
    result = recognize(PNG).to_dict()
    result["lines"][0]["symbols"][1]["label"] = r"\times"
    assert client.post("/api/formats", json=result).json()["typst"] == "2 times 3"
    assert client.post("/api/solve", json=result).json()["answers"][0]["text"] == "6"


@pytest.mark.parametrize(
    ("route", "request_parts", "status", "message"),
    [
        ("recognize", {"content": b"junk"}, 422, "upload: not an image"),
        ("recognize", {"content": b""}, 422, "empty"),
        ("recognize", {"content": bytes(2**20 + 1)}, 413, "over the limit of 1 MB"),
        ("recognize", {"json": {"strokes": "a.png"}}, 422, "list of"),
        ("recognize", {"json": {"strokes": [{}]}}, 422, "stroke 1"),
        ("recognize?mode=magic", {"content": PNG}, 422, "mode must be"),
        ("formats", {"json": [1]}, 422, "JSON object"),
        ("solve", {"json": {"format_version": 1, "lines": [7]}}, 422, "not an ocr2tex result"),
    ],
)
def test_bad_requests_are_told_why(client, route, request_parts, status, message):
    response = client.post(f"/api/{route}", **request_parts)
    assert response.status_code == status
    assert message in response.json()["error"]


def test_clients_at_once_each_get_their_own_answer(client):
    formulas = [f"{a} + {b}" for a in range(2, 8) for b in range(2, 9)]
    bodies = [pen.encoded(pen.drawing(latex)) for latex in formulas]
    with ThreadPoolExecutor(16) as pool:
        replies = pool.map(lambda body: client.post("/api/recognize", content=body), bodies)
    assert [reply.json()["latex"] for reply in replies] == formulas


def test_a_full_server_turns_requests_away_and_stays_healthy(start_server):
    with httpx.Client(base_url=start_server(jobs=1, queue=0), trust_env=False) as client:

        def eventually(status):
            for _ in range(200):
                if client.post("/api/recognize", content=b"junk").status_code == status:
                    return True
                time.sleep(0.02)

        with socket.create_connection(("127.0.0.1", client.base_url.port)) as slow:
            slow.sendall(b"POST /api/recognize HTTP/1.1\r\nHost: x\r\nContent-Length: 9\r\n\r\n")
            time.sleep(0.3)
            assert eventually(503)
            assert client.get("/health").status_code == 200
        assert eventually(422)


def test_an_edit_does_not_wait_for_a_page_that_is_being_read(start_server, monkeypatch):
    started, may_end = threading.Event(), threading.Event()

    def reading(*_):
        started.set()
        may_end.wait(30)
        return Result()

    monkeypatch.setattr("ocr2tex.web.app.read_framed", reading)
    with httpx.Client(base_url=start_server(jobs=1), trust_env=False, timeout=20) as client:
        photo = pen.encoded(pen.drawing("2"))
        with ThreadPoolExecutor(1) as pool:
            page = pool.submit(client.post, "/api/read", content=photo)
            assert started.wait(20)
            assert client.post("/api/typed", json={"latex": "x"}).status_code == 200
            may_end.set()
        assert page.result().status_code == 200


def test_typed_latex_is_converted_and_solved(client):
    assert client.post("/api/formats", json={"latex": "x^2"}).json()["typst"] == "x^(2)"
    assert client.post("/api/solve", json={"latex": "2x=6"}).json()["answers"][0]["text"] == "x = 3"
    assert "never closed" in client.post("/api/formats", json={"latex": "{"}).json()["error"]


def test_a_form_can_choose_the_mode(client):
    reply = client.post("/api/recognize", files={"file": ("a.png", PNG)}, data={"mode": "seq2seq"})
    assert reply.json() == recognize(PNG, mode="seq2seq").to_dict()


@pytest.mark.parametrize(
    ("kind", "body"),
    [
        ("Application/JSON; charset=utf-8", json.dumps({"strokes": pen.strokes("2 + 3")}).encode()),
        (
            "Multipart/Form-Data; Boundary=Ab",
            b'--Ab\r\ncontent-disposition: form-data; name="f"; filename="a"\r\n\r\n'
            + PNG
            + b"\r\n--Ab--\r\n",
        ),
    ],
    ids=["json", "form"],
)
def test_content_types_are_matched_in_any_case(client, kind, body):
    reply = client.post("/api/recognize", content=body, headers={"content-type": kind})
    assert reply.json()["latex"] == "2 + 3"


def test_a_form_of_newlines_is_refused(client):
    headers = {"content-type": "multipart/form-data; boundary=b"}
    for body in (b"\r\n" * 400_000, b"--b\r\n" + b"\n" * 800_000):
        assert client.post("/api/recognize", content=body, headers=headers).status_code == 422


@pytest.mark.parametrize(
    ("headers", "status"),
    [
        ({"sec-fetch-site": "cross-site"}, 403),
        ({"sec-fetch-site": "same-site"}, 403),
        ({"origin": "http://other.example"}, 403),
        ({"origin": "null"}, 403),
        ({"origin": "https://maths.example", "sec-fetch-site": "same-origin"}, 200),
        ({"origin": "http://maths.example", "x-forwarded-host": "maths.example"}, 200),
        ({"origin": "http://maths.example:81", "host": "maths.example:81"}, 200),
    ],
)
def test_other_sites_are_refused_and_a_proxy_is_not(client, headers, status):
    assert client.post("/api/recognize", content=PNG, headers=headers).status_code == status


def test_scripts_are_served_as_scripts_whatever_the_system_says(start_server):
    mimetypes.add_type("text/plain", ".js")
    reply = httpx.get(f"{start_server()}/static/page.js", trust_env=False)
    assert reply.headers["content-type"].startswith("text/javascript")
