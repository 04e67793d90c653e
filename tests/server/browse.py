"""Advertise a queue, give the machine an address and then another, browse as a client would, and print what was found.

test_dnssd runs this in a network namespace that has only a loopback interface: `browse.py IP_PROGRAM SPOOL`.
"""

import json
import socket
import subprocess
import sys
from pathlib import Path

from zeroconf import ServiceBrowser, ServiceStateChange, Zeroconf

from pclprint.ipp.codes import Operation
from pclprint.server import dnssd, port
from pclprint.spool.queue import Queue
from tests.server.harness import Client, listening, wait_for

ADDRESSES = ("192.0.2.5", "192.0.2.6")


def main(ip, spool):
    assert [name for _, name in socket.if_nameindex() if name.startswith(("eth", "en", "wl"))] == []
    dnssd.CHECK_SECONDS = port.RETRY_SECONDS = 0.1
    present, answers = set(), []

    def hear(name, state_change, **_):
        (present.discard if state_change is ServiceStateChange.Removed else present.add)(name)

    def found_at(address):
        for name in list(present):
            if (info := browser.get_service_info(dnssd.PLAIN, name)) and info.parsed_addresses() == [address]:
                return info
        return None

    table = {"dnssd": True, "allow": ["192.0.2.0/24"], "http": "0.0.0.0:8631", "raw": f"{ADDRESSES[0]}:9100"}
    with Zeroconf(interfaces=["127.0.0.1"]) as browser, Queue(Path(spool)) as queue:
        ServiceBrowser(browser, dnssd.SUBTYPES[0] + dnssd.PLAIN, handlers=[hear])
        with listening(queue, table) as bound:
            assert bound.raw is None
            for old, address in zip((None, *ADDRESSES), ADDRESSES, strict=False):
                if old:
                    subprocess.run([ip, "address", "delete", f"{old}/24", "dev", "lo"], check=True)
                subprocess.run([ip, "address", "add", f"{address}/24", "dev", "lo"], check=True)
                info = wait_for(lambda address=address: found_at(address))
                client = Client((address, info.port), (address, 9100))
                printer = client.ipp(Operation.GET_PRINTER_ATTRIBUTES, path="/" + info.decoded_properties["rp"])
                answers.append([address, printer["printer-name"]])
                if not old:  # the raw port has been waiting for this address
                    assert "refused" in client.raw(b"Dear all,\n")
        wait_for(lambda: not present)
    print(json.dumps({"found": info.name, "answers": answers}))


if __name__ == "__main__":
    main(*sys.argv[1:])
