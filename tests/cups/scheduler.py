"""A cupsd of our own: its files in one temporary folder, listening only on a socket there, and not browsing."""

import os
import shutil
import subprocess
import tempfile
from contextlib import contextmanager
from pathlib import Path

import pytest

from pclprint.cups.install import closed_to, usual_folders
from tests.server.harness import wait_for
from tests.server.processes import cups_program, running
from tests.support import program, run

SETTINGS = """\
Listen {folder}/cups.sock
Browsing Off
BrowseLocalProtocols none
DefaultShared No
WebInterface No
DefaultAuthType None
ErrorPolicy abort-job
LogLevel info
MaxLogSize 0
<Policy default>
  JobPrivateValues none
  <Limit All>
    Order deny,allow
  </Limit>
</Policy>
"""
FILES = """\
ServerRoot {folder}/etc
ServerBin {folder}/bin
RequestRoot {folder}/spool
TempDir {folder}/spool/tmp
CacheDir {folder}/cache
StateDir {folder}/state
ServerKeychain {folder}/etc/ssl
CreateSelfSignedCerts no
Printcap {folder}/printcap
AccessLog {folder}/access.log
ErrorLog {folder}/error.log
PageLog {folder}/page.log
SetEnv DBUS_SYSTEM_BUS_ADDRESS {no_bus}
"""


class Scheduler:
    def __init__(self, folder):
        self.folder = folder
        self.ppd = folder / "model/pclprint.ppd"

    def run(self, name, *arguments, **keywords):
        return cups_program(self.folder / "cups.sock", name, *arguments, **keywords)

    def add_queue(self, name, device, *arguments, path="/"):
        # The backends would otherwise ask the printer's host for its supplies by SNMP.
        self.run("lpadmin", "-p", name, "-E", "-v", f"{device}{path}?snmp=false", *arguments)

    def print(self, queue, path, *arguments):
        """Returns when CUPS has finished with the job."""
        job = self.run("lp", "-d", queue, *arguments, path).split()[3]
        wait_for(lambda: f"{job} " not in self.run("lpstat", "-o", queue))

    @property
    def log(self):
        lines = (self.folder / "error.log").read_text(errors="replace").splitlines()
        return "\n".join(line for line in lines if "[Job " in line or "[Client " in line)


def launcher():
    """As root, cupsd runs filters as `lp`, who cannot reach a Python in a private folder.

    As any other user it runs them as itself, so there we give it a user namespace in which it is not root.
    """
    if os.geteuid() or closed_to("lp") is None:
        return []
    command = [program("unshare"), "--user", "--map-user=65534", "--map-group=65534"]
    if subprocess.run([*command, "true"], capture_output=True).returncode:
        give_up = pytest.fail if os.environ.get("CI") else pytest.skip
        give_up(f"{closed_to('lp')} is closed to CUPS's user, and user namespaces are off")
    return command


def install(folder, ours):
    system = usual_folders().filters.parent
    for name in ("etc", "spool/tmp", "cache", "state", "bin/backend", "bin/daemon"):
        (folder / name).mkdir(parents=True)
    for name in ("daemon/cups-exec", "backend/socket", "backend/ipp"):
        shutil.copy(system / name, folder / "bin" / name)
    if ours:
        places = ("--filter-dir", folder / "bin/filter", "--mime-dir", folder / "etc", "--ppd-dir", folder / "model")
        installed = run("install-cups", *places)
        assert installed.returncode == 0, installed.stderr
    else:
        (folder / "bin/filter").symlink_to(system / "filter")
    for path in (folder, folder / "bin", folder / "bin/backend", folder / "bin/daemon"):
        path.chmod(0o755)


@contextmanager
def scheduler(*, ours=True):
    """With our filters, or else with the system's and nothing of ours."""
    command = [*launcher(), program("cupsd"), "-f"]
    # Not under pytest's folder, which is closed to `lp`, and whose name can be too long for a socket.
    with tempfile.TemporaryDirectory(prefix="pclprint-cups-") as name:
        folder = Path(name)
        install(folder, ours)
        no_bus = f"unix:path={folder}/no-bus"  # keeps it from the system's colord and Avahi
        (folder / "etc/cupsd.conf").write_text(SETTINGS.format(folder=folder))
        (folder / "etc/cups-files.conf").write_text(FILES.format(folder=folder, no_bus=no_bus))
        command += ["-c", folder / "etc/cupsd.conf", "-s", folder / "etc/cups-files.conf"]
        environment = {"PATH": os.defpath, "DBUS_SYSTEM_BUS_ADDRESS": no_bus}
        with running(command, folder / "output.log", env=environment) as process:
            wait_for(lambda: (folder / "cups.sock").exists() or process.poll() is not None)
            assert process.poll() is None, [log.read_text() for log in folder.glob("*.log")]
            yield Scheduler(folder)
