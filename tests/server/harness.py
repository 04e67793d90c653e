"""What the tests of the network side share: a document, clients, and a server with or without a daemon behind it."""

import http.client
import json
import secrets
import socket
import time
from contextlib import contextmanager
from io import BytesIO
from typing import NamedTuple

from PIL import Image

from pclprint.errors import ignore
from pclprint.formats.grouping import open_documents
from pclprint.ipp.codec import Group, Message, decode, encode, values
from pclprint.ipp.codes import GroupTag, Tag
from pclprint.options import JobOptions
from pclprint.server.listeners import Listeners
from tests.support import paint

PDF = b"%PDF-1.4\n"
MIDI = b"MThd\0\0\0\6"
"""A format that we do not print."""
PCL = b"\x1bE\x1b*p300x300Y\x1b*c100a100b0P\x0c\x1bE"
DEADLINE = 25


def page_file(pages=1, title="Study"):
    """Each page differs from the others, and from those of any other title."""
    page = (
        "X 14\nX 44 1200C 120 {title} {number}\n"
        'S 0 200 300 1900 56 1 "."\nL 0 0 0 0 0 * 0 14 0\n'
        "J C 4 5 42 2 6913 0 0\nK 0 0 33\nK 0 0 34\nJ N 9 300 28 1 1 0 0\nK 0 0 41\nE *\nB 1 1900 0\nP\n"
    )
    return "".join(page.format(title=title, number=number + 1) for number in range(pages)).encode()


def expected_pages(path, size=(2550, 3300), **options):
    """A file's dots, found without PCL."""
    documents = open_documents([path], JobOptions(**options), ignore)
    return [paint(sheet, size).tobytes() for document in documents for sheet in document.sheets()]


def dots(png):
    return Image.open(BytesIO(png)).convert("1").tobytes()


def wait_for(condition, seconds=DEADLINE):
    deadline = time.monotonic() + seconds
    while not (result := condition()):
        assert time.monotonic() < deadline, "waited in vain"
        time.sleep(0.05)
    return result


@contextmanager
def listening(queue, table, **flags):
    with Listeners(queue, **flags) as listeners:
        listeners.configure(table)
        yield listeners.bound


class Answer(NamedTuple):
    status: int
    headers: http.client.HTTPMessage
    body: bytes

    @property
    def json(self):
        return json.loads(self.body)


class IppAnswer(NamedTuple):
    status: int
    groups: list

    def all(self, tag):
        return [
            {name: [value.data for value in items] for name, items in group.attributes.items()}
            for group in self.groups
            if group.tag == tag
        ]

    def __getitem__(self, name):
        return next(group.attributes[name][0].data for group in self.groups if name in group.attributes)


def ipp_request(operation, attributes=None, job=None, document=b"", path="/ipp/print"):
    """A plain value stands for one of the usual type."""

    def typed(given):
        tags = {bool: Tag.BOOLEAN, int: Tag.INTEGER, str: Tag.NAME}
        return {
            name: item if isinstance(item, list) else values(tags[type(item)], item) for name, item in given.items()
        }

    opening = {
        "attributes-charset": values(Tag.CHARSET, "utf-8"),
        "attributes-natural-language": values(Tag.LANGUAGE, "en"),
        "printer-uri": values(Tag.URI, f"ipp://localhost{path}"),
    }
    groups = [Group(GroupTag.OPERATION, opening | typed(attributes or {})), Group(GroupTag.JOB, typed(job or {}))]
    return encode(Message((1, 1), operation, 7, groups)) + document


def ipp_answer(body):
    message, end = decode(body)
    assert end == len(body)
    return IppAnswer(message.code, message.groups)


class Client:
    def __init__(self, http_address, raw_address=None):
        self.address = tuple(http_address)
        self.raw_address = raw_address and tuple(raw_address)
        self.host = "{}:{}".format(*self.address)

    def request(self, method, path, body=None, headers=None):
        connection = http.client.HTTPConnection(*self.address, timeout=DEADLINE)
        try:
            connection.request(method, path, body, headers or {})
            response = connection.getresponse()
            return Answer(response.status, response.headers, response.read())
        finally:
            connection.close()

    def get(self, path):
        return self.request("GET", path)

    def post(self, path, body=b"", **headers):
        return self.request("POST", path, body, headers)

    def upload(self, files, path="/api/jobs", **fields):
        boundary = secrets.token_hex(8)
        parts = [(f'name="{name}"', str(value).encode()) for name, value in fields.items()]
        parts += [(f'name="file"; filename="{name}"', data) for name, data in files.items()]
        head = f"--{boundary}\r\nContent-Disposition: form-data; "
        body = b"".join(f"{head}{names}\r\n\r\n".encode() + data + b"\r\n" for names, data in parts)
        headers = {"Content-Type": f"multipart/form-data; boundary={boundary}"}
        return self.request("POST", path, body + f"--{boundary}--\r\n".encode(), headers)

    def ipp(self, *arguments, **keywords):
        body = ipp_request(*arguments, **keywords)
        answer = self.request("POST", keywords.get("path", "/ipp/print"), body, {"Content-Type": "application/ipp"})
        assert answer.status == 200, answer.body
        return ipp_answer(answer.body)

    def jobs(self):
        return sorted(self.get("/api/jobs").json, key=lambda job: job["id"])

    def wait_for_state(self, job_id, state):
        return wait_for(lambda: (job := self.get(f"/api/jobs/{job_id}").json).get("state") == state and job)

    def connect(self, *, raw=False):
        return socket.create_connection(self.raw_address if raw else self.address, timeout=DEADLINE)

    def raw(self, data):
        with self.connect(raw=True) as connection:
            connection.sendall(data)
            connection.shutdown(socket.SHUT_WR)
            return read_to_end(connection)


def read_to_end(connection):
    with connection.makefile("rb") as stream:
        return stream.read().decode()
