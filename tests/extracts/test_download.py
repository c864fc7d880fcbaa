"""Against a server on the loopback address only."""

import hashlib
import threading
from http.server import BaseHTTPRequestHandler, HTTPServer

import pytest
from samples import uneven
from studies import Study

from surveycells import InputError
from surveycells.extracts.download import download

CONTENT = uneven().to_csv(index=False).encode()
DIGEST = hashlib.sha256(CONTENT).hexdigest()


class Handler(BaseHTTPRequestHandler):
    def do_GET(self):
        self.server.requests += 1
        kind = self.path.split("/")[1]
        body = {"page": b"\n<!DOCTYPE html><p>Moved", "other": CONTENT + b"\n"}.get(kind, CONTENT)
        self.send_response(404 if kind == "gone" else 200)
        self.send_header("Content-Length", str(len(body)))
        self.end_headers()
        self.wfile.write(body[:1000] if kind == "cut" else body)


@pytest.fixture
def server(monkeypatch):
    monkeypatch.setenv("no_proxy", "127.0.0.1")
    with HTTPServer(("127.0.0.1", 0), Handler) as server:
        server.requests, server.url = 0, f"http://127.0.0.1:{server.server_port}"
        threading.Thread(target=server.serve_forever, args=[0.01], daemon=True).start()
        yield server
        server.shutdown()


@pytest.mark.slow
def test_only_when_asked_and_only_once(tmp_path, server):
    study = Study(tmp_path)
    study.describe(inputs={"persons": {"path": "persons.*", "id": "id", "url": f"{server.url}/good/persons.csv"}})
    assert "download=true" in study.snakemake("--dry-run", succeeds=False)
    assert "rule download:" in study.snakemake("--dry-run", "--config", "download=true")
    assert server.requests == 0
    arguments = ["results/small/extracts/persons.parquet", "--config", "download=true"]
    study.snakemake(*arguments)
    assert "Nothing to be done" in study.snakemake(*arguments)
    study.snakemake("--delete-all-output", *arguments)
    assert (server.requests, (study / "data/persons.csv").read_bytes()) == (1, CONTENT)
    assert (study / "data/downloads.sha256").read_text() == f"{DIGEST}  persons.csv\n"


@pytest.mark.slow
def test_a_lookup_is_downloaded_and_joined(tmp_path, server):
    study = Study.small(tmp_path, uneven()[["id", "stratum", "psu", "w", "group"]].assign(home=uneven().id))
    homes = {"path": "homes.csv", "joins": "persons", "by": {"home": "id"}, "url": f"{server.url}/good/homes.csv"}
    study.describe(inputs={"persons": {"path": "persons.csv"}, "homes": homes | {"sha256": DIGEST}})
    study.snakemake("results/small/estimates.parquet", "--config", "download=true")
    ones = uneven().query("group == 1").dropna(subset="y")
    assert server.requests == 1
    assert study.table("estimates").estimate[0] == pytest.approx((ones.w * ones.y).sum() / ones.w.sum())


@pytest.mark.parametrize(
    ("kind", "digest", "message"),
    [
        ("cut", None, "cut after 1,000 bytes"),
        ("page", None, "web page"),
        ("gone", None, "404"),
        ("other", DIGEST, "SHA-256"),
    ],
)
def test_a_bad_transfer_leaves_nothing(tmp_path, server, kind, digest, message):
    with pytest.raises(InputError, match=message):
        download(f"{server.url}/{kind}/a.csv", tmp_path / "a.csv", digest)
    assert not list(tmp_path.iterdir())


def test_a_later_download_must_match_the_first(tmp_path, server):
    download(f"{server.url}/good/a.csv", tmp_path / "a.csv", None)
    with pytest.raises(InputError, match=f"downloads.sha256 has {DIGEST}"):
        download(f"{server.url}/other/a.csv", tmp_path / "a.csv", None)
    assert (tmp_path / "a.csv").read_bytes() == CONTENT
