"""Lists what pclprint offers to programs, one fact a line, as seen from outside.

At a release, `python tests/release/surface.py > tests/release/COMMIT.txt` stores the list. It imports nothing from the
tests, and of what is private only the group of commands, so that it also runs against an older pclprint.
"""

import dataclasses
import inspect
import json
import os
import re
import subprocess
import sys
import tempfile
import time
import urllib.request
from contextlib import contextmanager
from importlib.metadata import distribution, entry_points
from pathlib import Path

import click

import pclprint
from pclprint.cli import main

SONG = Path(__file__).parents[2] / "examples/greensleeves.mpg"
PCLPRINT = [sys.executable, "-m", "pclprint"]

# The members that the manual names. The others are private, whatever their spelling.
EMULATOR = """uri address jobs pages fail clear stopped overrun wait_for_pages wait_for_jobs wait_until_stopped
wait_until_idle __enter__ __exit__"""
EMULATED_JOB = "name pages folder problems finished cut_short"

JOB_OPTIONS = {
    "copies": [1, 999],
    "pages": ["1-3,7,10-"],
    "media": ["letter", "a4", "legal", "a3", "ledger"],
    "sides": ["one-sided", "two-sided-long-edge", "two-sided-short-edge"],
    "tray": ["auto", "main", "manual", "lower", "large-capacity"],
    "profile": ["pcl5", "laserjet3", "laserjet2", "raster"],
    "notesize": [4, 42],
    "offset_x": [-600, 600],
    "offset_y": [-600, 600],
    "group": ["parts"],
    "part": ["1", "Voice"],
}
PROFILE = {
    "description": "Every key",
    "pcl_level": 5,
    "pjl": True,
    "soft_fonts": True,
    "raster_modes": [0, 1, 2, 3],
    "fonts": 1024,
    "fonts_per_page": 1024,
    "cell_width": 4200,
    "cell_height": 4200,
    "font_memory": 1048576,
}
CONFIGURATION = {
    "": {
        "spool": "spool",
        "default_printer": "desk",
        "keep_days": 30,
        "settle_seconds": 5,
        "scan_seconds": 2,
        "retry_seconds": 30,
        "abandon_seconds": 300,
        "convert_seconds": 600,
        "convert_megabytes": 2048,
        "allow_pcl": False,
    },
    "printers.desk": {"device": "virtual:", "description": "Desk", "location": "Hall", "profile": "own"},
    "printers.other": {"device": "file:/dev/null"} | {name: values[-1] for name, values in JOB_OPTIONS.items()},
    "server": {
        "http": "127.0.0.1:0",
        "raw": "127.0.0.1:0",
        "allow": ["127.0.0.0/8"],
        "hosts": ["music.example.org"],
        "password": "a long password",
        "allow_pcl": False,
        "dnssd": False,
        "max_job_megabytes": 64,
        "max_connections": 100,
        "max_queued_jobs": 1000,
        "idle_seconds": 60,
    },
}


def python_facts(folder):
    for name in pclprint.__all__:
        thing = getattr(pclprint, name)
        yield f"name {name}"
        if inspect.isclass(thing) and issubclass(thing, Exception):
            public = [base for base in thing.__mro__ if base.__module__ == "builtins" or base.__name__ in dir(pclprint)]
            yield from (f"{name} is a {base.__name__}" for base in public[1:-2])
        elif callable(thing):
            yield from arguments(name, thing)
        if dataclasses.is_dataclass(thing):
            yield from (f"{name}.{field.name}" for field in dataclasses.fields(thing))
    yield from members("InputError", pclprint.InputError("wrong", "file", 1), "message source line")
    for name, values in JOB_OPTIONS.items():
        for value in values:
            yield f"JobOptions({name}={getattr(pclprint.JobOptions(**{name: value}), name)!r})"
    with pclprint.Emulator(folder / "printed") as printer:
        pclprint.print_files(SONG, printer.uri)
        yield from members("Emulator", printer, EMULATOR)
        yield from members("Emulator.jobs[]", printer.wait_for_jobs(1)[0], EMULATED_JOB)
        yield from json_facts("status --json", json.loads(command("status", "-d", printer.uri, "--json")))
    for point in distribution("pclprint").entry_points:
        yield f"entry point {point.group} {point.name}"
    (plugin,) = entry_points(group="pytest11", name="pclprint")
    yield from (f"fixture {name}" for name, it in vars(plugin.load()).items() if "pytest_fixture" in repr(it))


def members(owner, thing, names):
    for name in names.split():
        if hasattr(thing, name):
            yield f"{owner}.{name}"
            if inspect.ismethod(member := getattr(thing, name)) and not name.startswith("_"):
                yield from arguments(f"{owner}.{name}", member)


def arguments(name, function):
    parameters = inspect.signature(function).parameters.values()
    for place, it in enumerate(parameters, 1):
        if it.kind in (it.POSITIONAL_ONLY, it.POSITIONAL_OR_KEYWORD):
            yield f"{name}() takes {it.name} in place {place}"
        if it.kind in (it.POSITIONAL_OR_KEYWORD, it.KEYWORD_ONLY):
            yield f"{name}() takes {it.name} by keyword"
        if isinstance(it.default, bool | int | float | str | tuple | None):
            yield f"{name}() has {it.name}={it.default!r}"
    required = [it.name for it in parameters if it.default is it.empty and it.kind is not it.VAR_KEYWORD]
    yield f"{name}() needs only ({', '.join(required)})"


def command_facts():
    context = click.Context(main)
    for name in ["", *main.list_commands(context)]:
        subcommand = main.get_command(context, name) if name else main
        words = f"pclprint {name}".strip()
        yield words
        required = [it.opts[-1] for it in subcommand.params if it.required and isinstance(it, click.Option)]
        yield f"{words} needs no flag{''.join(f' but {flag}' for flag in required)}"
        for it in subcommand.params:
            if isinstance(it, click.Argument):
                yield f"{words} takes {'several arguments' if it.nargs == -1 else 'an argument'}"
                continue
            for flag in [*it.opts, *it.secondary_opts]:
                yield f"{words} {flag}{'' if it.is_flag else ' VALUE'}"
            if it.envvar:
                yield f"{words} reads {it.envvar}"


def daemon_facts(folder):
    with daemon(folder) as address:
        yield from (f"profile key {key}" for key in PROFILE)
        yield from (f"configuration key [{table}] {key}" for table, keys in CONFIGURATION.items() for key in keys)

        def ask(method, path, body=None):
            with urllib.request.urlopen(urllib.request.Request(address + path, body, method=method)) as answer:
                return answer.status, answer.headers.get_content_type(), answer.read()

        def route(method, path, body=None):
            status, kind, data = ask(method, path, body)
            name = f"{method} {re.sub(r'(?<=previews/)[^/]+', 'ID', path)}"
            yield f"{name} gives {status} {kind}"
            if kind == "application/json":
                yield from json_facts(name, json.loads(data))

        song = SONG.read_bytes()
        for path in "/", "/api/server", "/api/printers":
            yield from route("GET", path)
        yield from route("POST", "/api/printers/desk/pause")
        yield from route("POST", "/api/jobs?name=song&user=ann&printer=desk&hold=true&copies=2", song)
        for action in "release", "hold", "cancel", "reprint":
            yield from route("POST", f"/api/jobs/1/{action}")
        for path in "/api/jobs?which=unfinished&printer=desk&limit=5", "/api/jobs?which=finished", "/api/jobs/2":
            yield from route("GET", path)
        yield from route("GET", "/api/jobs/2/preview")
        yield from route("POST", "/api/previews?name=song", song)
        for base in "/api/jobs/2", json.loads(ask("POST", "/api/previews?name=song", song)[2])["url"]:
            for picture in "pages/1.png", "thumbnail.png", "pdf":
                yield from route("GET", f"{base}/{picture}")
        yield from json_facts("jobs --json", json.loads(command("jobs", "--spool", folder / "spool", "-a", "--json")))
        yield from route("POST", "/api/printers/desk/resume")
        for path in "/ipp/print", "/ipp/print/desk", "/printers/desk":
            yield from (f"IPP {path} has operation {code:#06x}" for code in ipp_operations(address, path))


def ipp_operations(address, path):
    def attribute(tag, name, value):
        return bytes([tag]) + len(name).to_bytes(2) + name.encode() + len(value).to_bytes(2) + value.encode()

    name = "operations-supported"
    body = bytes.fromhex("0101 000b 00000001 01") + attribute(0x47, "attributes-charset", "utf-8")
    body += attribute(0x48, "attributes-natural-language", "en")
    body += attribute(0x45, "printer-uri", address.replace("http", "ipp") + path)
    body += attribute(0x44, "requested-attributes", name) + b"\3"
    request = urllib.request.Request(address + path, body, {"Content-Type": "application/ipp"})
    with urllib.request.urlopen(request) as answer:
        values = answer.read().partition(name.encode())[2]
    return [int.from_bytes(code) for code in re.findall(rb"(?s)\x00\x04\0\0(..)(?:\x23\0\0|\x03)", values)]


def json_facts(name, value):
    """Each key, with the type of its value. A null says only that the key is there."""
    if isinstance(value, dict):
        for key, inner in value.items():
            yield f"{name} .{key}"
            yield from json_facts(f"{name} .{key}", inner)
    elif isinstance(value, list):
        for inner in value:
            yield from json_facts(f"{name} []", inner)
    elif value is not None:
        yield f"{name} is {'a truth' if isinstance(value, bool) else 'text' if isinstance(value, str) else 'a number'}"


def command(*words):
    return subprocess.check_output([*PCLPRINT, *map(str, words)], text=True)


def toml(tables):
    lines = []
    for name, table in tables.items():
        lines += [f"[{name}]" if name else "", *(f"{key} = {json.dumps(value)}" for key, value in table.items())]
    return "\n".join(lines)


@contextmanager
def daemon(folder):
    """It starts only if it knows every key of the configuration and of the profile."""
    (folder / "own.toml").write_text(toml({"": PROFILE}))
    (config := folder / "pclprint.conf").write_text(toml(CONFIGURATION))
    log, environment = folder / "log", os.environ | {"PCLPRINT_PROFILES": str(folder)}
    with log.open("w") as file:
        process = subprocess.Popen([*PCLPRINT, "serve", "--config", config], stderr=file, env=environment)
    try:
        while " ready\n" not in log.read_text():
            assert process.poll() is None, log.read_text()
            time.sleep(0.05)
        yield re.search(r"http://127.0.0.1:\d+", log.read_text())[0]
    finally:
        process.terminate()
        process.wait()


def facts(folder):
    return sorted({*python_facts(folder), *command_facts(), *daemon_facts(folder)})


if __name__ == "__main__":
    with tempfile.TemporaryDirectory() as temporary:
        print("\n".join(facts(Path(temporary))))
