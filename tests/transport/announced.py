"""Run in network and mount namespaces of its own: print to ippeveprinter, which Avahi announces.

ippeveprinter listens on every address and will not start without Avahi, which needs D-Bus.
"""

import json
import os
import subprocess
import sys
from contextlib import ExitStack
from pathlib import Path

from tests.server.processes import running
from tests.spool.support import until
from tests.support import program, run

BUS = """<busconfig><type>system</type><listen>unix:path=/run/bus</listen><auth>EXTERNAL</auth>
<policy context="default"><allow user="*"/><allow own="*"/><allow send_destination="*"/><allow receive_sender="*"/>
</policy></busconfig>"""
AVAHI = "[server]\nhost-name=office\nuse-ipv6=no\nallow-interfaces=lo\n[wide-area]\nenable-wide-area=no\n"


def main(folder, source):
    subprocess.run([program("mount"), "-t", "tmpfs", "tmpfs", "/run"], check=True)
    subprocess.run([program("ip"), "link", "set", "lo", "up", "multicast", "on"], check=True)
    os.environ |= {"DBUS_SYSTEM_BUS_ADDRESS": "unix:path=/run/bus", "PCLPRINT_INTERFACES": "127.0.0.1"}
    (folder / "bus.conf").write_text(BUS)
    (folder / "avahi.conf").write_text(AVAHI)
    for name in ("spool", "keys"):
        (folder / name).mkdir()
    with ExitStack() as stack:

        def start(name, *arguments):
            stack.enter_context(running([program(name), *map(str, arguments)], folder / f"{name}.log"))

        start("dbus-daemon", "--nofork", "--config-file", folder / "bus.conf")
        until(Path("/run/bus").exists)
        start("avahi-daemon", "--no-drop-root", "--no-chroot", "--no-rlimits", "-f", folder / "avahi.conf")
        until(lambda: "startup complete" in (folder / "avahi-daemon.log").read_text())
        places = ("-d", folder / "spool", "-K", folder / "keys", "-n", "localhost", "-p", 8631)
        start("ippeveprinter", *places, "-k", "-c", program("true"), "-f", "application/vnd.hp-pcl", "Hall No. 2")

        def listed():
            uris = [line.split()[0] for line in run("devices", "--timeout", 1.5).stdout.splitlines()]
            return uris if sum("._ipp" in uri for uri in uris) == 2 else None

        uris = [uri for uri in until(listed) if uri.startswith("dnssd:")]
        print(json.dumps({uri: run("print", source, "-d", uri).stderr for uri in uris}))


if __name__ == "__main__":
    main(Path(sys.argv[1]), sys.argv[2])
