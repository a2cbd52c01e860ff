"""A stand-in for GEO, KEGG and the pathway collections on 127.0.0.1, with faults to inject.

with Mirror() as mirror:
    path = mirror.add_geo("GDS507.soft.gz", content)
    mirror.fail(path, status(503), cut(100))   # the next two requests; then it is served
    fetch_dataset({"geo": "GDS507"}, mirror.mirrors, folder)
    mirror.requests                            # every request so far
"""

import re
import threading
from contextlib import suppress
from dataclasses import dataclass, field
from http.server import BaseHTTPRequestHandler, ThreadingHTTPServer
from pathlib import Path
from urllib.parse import urlsplit

CAPTCHA = b"<!DOCTYPE html>\n<html><head><title>Checking your browser</title></head></html>\n"
SERVICES = ("geo", "kegg", "reactome", "wikipathways", "msigdb")


@dataclass(frozen=True)
class Fault:
    status: int | None = None
    headers: dict = field(default_factory=dict)
    body: bytes | None = None  # sent in place of the file
    sent: int | None = None  # how many of its bytes are sent
    stalls: bool = False
    length_error: int | None = 0  # added to Content-Length; None leaves that header out
    drip: float = 0  # seconds before each tenth of the body


@dataclass(frozen=True)
class Request:
    path: str  # the whole address, where the mirror is used as a proxy
    range: str | None


def status(code, retry_after=None):
    headers = {"Retry-After": str(retry_after)} if retry_after else {}
    return Fault(status=code, headers=headers, body=b"")


def web_page():
    return Fault(status=200, body=CAPTCHA)


def cut(after):
    return Fault(sent=after)


def stall(after=0):
    return Fault(sent=after, stalls=True)


def geo_path(name):
    """Where NCBI keeps a file of this name."""
    if name.endswith(".gene_info.gz"):
        return f"/gene/DATA/GENE_INFO/Mammalia/{name}"
    if name.startswith("Human."):
        return f"/geo/download/?format=file&type=rnaseq_counts&file={name}"
    accession = re.match(r"G(DS|SE|PL)\d+", name)[0]
    if "_raw_counts_" in name:
        return f"/geo/download/?type=rnaseq_counts&acc={accession}&format=file&file={name}"
    if accession.startswith("GPL") and ".annot" not in name:
        return f"/geo/query/acc.cgi?targ=self&acc={accession}&form=text&view=full"
    top = {"GDS": "datasets", "GSE": "series", "GPL": "platforms"}[accession[:3]]
    folder = "matrix" if "_matrix" in name else "annot" if ".annot" in name else "soft"
    return f"/geo/{top}/{re.sub(r'[0-9]{1,3}$', 'nnn', accession)}/{accession}/{folder}/{name}"


class Mirror:
    def __init__(self):
        self.files, self.requests = {}, []
        self.resumes = True
        self._faults, self._closing = {}, threading.Event()
        self._server = ThreadingHTTPServer(("127.0.0.1", 0), _Handler)
        self._server.mirror = self
        self.url = f"http://127.0.0.1:{self._server.server_port}"
        self.mirrors = {service: f"{self.url}/{service}" for service in SERVICES}

    def __enter__(self):
        threading.Thread(target=self._server.serve_forever, args=(0.01,), daemon=True).start()
        return self

    def __exit__(self, *_):
        self._closing.set()
        self._server.shutdown()
        self._server.server_close()

    def add(self, path, content):
        """Serve bytes, text or a file's content at `path`, and return that path."""
        content = content.read_bytes() if isinstance(content, Path) else content
        self.files[path] = content.encode() if isinstance(content, str) else content
        return path

    def add_geo(self, name, content):
        return self.add(geo_path(name), content)

    def add_kegg(self, replies):
        """`replies` maps requests such as `list/hsa` to their text."""
        for request, text in replies.items():
            self.add(f"/kegg/{request}", text)

    def fail(self, path, *faults):
        """The next requests for `path` meet these faults in turn, in place of any set before."""
        self._faults[path] = list(faults)

    def asked(self, path):
        return [request for request in self.requests if request.path == path]

    def _content(self, path):
        inside = [name.removeprefix(path) for name in self.files if name.startswith(path)]
        if path.endswith("/") and inside:
            links = "".join(f'<a href="{name}">{name}</a>\n' for name in inside)
            return f"<html><body><pre>{links}</pre></body></html>".encode()
        return self.files.get(path)


class _Handler(BaseHTTPRequestHandler):
    def do_GET(self):
        mirror = self.server.mirror
        mirror.requests.append(Request(self.path, self.headers["Range"]))
        path = urlsplit(self.path)._replace(scheme="", netloc="").geturl()
        fault = mirror._faults[path].pop(0) if mirror._faults.get(path) else Fault()
        body = mirror._content(path) if fault.body is None else fault.body
        code, headers = fault.status or 200, dict(fault.headers)
        if body is None:
            code, body = 404, b"<html><body>Not found</body></html>"
        elif self.headers["Range"] and mirror.resumes and not fault.status:
            start = int(re.search(r"\d+", self.headers["Range"])[0])
            headers["Content-Range"] = f"bytes {start}-{len(body) - 1}/{len(body)}"
            code, body = (206 if start < len(body) else 416), body[start:]
        if fault.length_error is not None:
            headers["Content-Length"] = str(len(body) + fault.length_error)
        with suppress(ConnectionError):
            self._send(code, headers, body[: fault.sent], fault.drip)
        if fault.stalls:
            mirror._closing.wait()

    def _send(self, code, headers, body, drip):
        self.send_response(code)
        for name, value in headers.items():
            self.send_header(name, value)
        self.end_headers()
        step = len(body) // 10 + 1
        for start in range(0, len(body), step):
            self.server.mirror._closing.wait(drip)
            self.wfile.write(body[start : start + step])

    def log_message(self, *_):
        pass
