"""Advertise a queue, browse for it as a client would, and print what was found.

test_dnssd runs this in a network namespace that has only a loopback interface.
"""

import json
import socket
import sys
from pathlib import Path

from zeroconf import ServiceBrowser, ServiceStateChange, Zeroconf

from pclprint.ipp.codes import Operation
from pclprint.server.dnssd import SERVICE_TYPE
from pclprint.spool.queue import Queue
from tests.server.harness import Client, listening, wait_for


def main(spool):
    assert [name for _, name in socket.if_nameindex() if name.startswith(("eth", "en", "wl"))] == []
    heard = {}

    def hear(name, state_change, **_):
        heard[state_change] = name

    with Zeroconf(interfaces=["127.0.0.1"]) as browser, Queue(Path(spool)) as queue:
        ServiceBrowser(browser, SERVICE_TYPE, handlers=[hear])
        with listening(queue, {"dnssd": True}, http="127.0.0.1:0"):
            name = wait_for(lambda: heard.get(ServiceStateChange.Added))
            info = wait_for(lambda: browser.get_service_info(SERVICE_TYPE, name))
            client = Client((info.parsed_addresses()[0], info.port))
            printer = client.ipp(Operation.GET_PRINTER_ATTRIBUTES, path="/" + info.decoded_properties["rp"])
        withdrawn = wait_for(lambda: heard.get(ServiceStateChange.Removed))
    print(json.dumps({"found": name, "answered": printer["printer-name"], "withdrawn": withdrawn}))


if __name__ == "__main__":
    main(sys.argv[1])
