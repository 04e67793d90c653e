import os
import re
import shlex
import socket
import subprocess
import sys
from pathlib import Path

from pclprint.spool.confinement import DROP_IN
from pclprint.transport.links.usb import UDEV_RULE
from tests.support import PCLPRINT, ROOT, mount_namespace, program, run


def install(root, *arguments):
    result = run("install-systemd", "--root", root, *arguments)
    assert result.returncode == 0, result.stderr
    return root / "etc/systemd/system/pclprint.service"


def command_of(unit):
    return shlex.split(re.search(r"(?m)^ExecStart=(.*)", unit.read_text())[1])


def test_systemd_finds_no_fault_in_the_unit(tmp_path):
    result = subprocess.run([program("systemd-analyze"), "verify", install(tmp_path)], capture_output=True, text=True)
    assert result.returncode == 0, result.stderr
    assert "pclprint" not in result.stdout + result.stderr  # an unknown key is only a warning


def test_the_unit_is_hardened(tmp_path):
    command = [program("systemd-analyze"), "security", "--offline=true", "--threshold=25", install(tmp_path)]
    result = subprocess.run(command, capture_output=True, text=True)
    assert result.returncode == 0, result.stdout + result.stderr


def test_systemd_makes_the_user(tmp_path):
    install(tmp_path)
    command = [program("systemd-sysusers"), "--dry-run", f"--root={tmp_path}"]
    result = subprocess.run(command, capture_output=True, text=True, check=True)
    assert "Creating user 'pclprint'" in result.stdout + result.stderr


def test_the_units_command_runs_the_example_configuration(site, tmp_path):
    *start, serve, flag, configuration = command_of(install(tmp_path / "root"))
    assert (serve, flag) == ("serve", "--config")
    arguments = ["--config", f"{tmp_path}/root{configuration}", "--spool", site.spool]
    site.start(*arguments)
    assert site.names("incoming") == ["office"]
    assert subprocess.check_output([*start, "pause", *arguments], text=True) == "printer office paused\n"


def test_installing_again_keeps_the_configuration(tmp_path):
    install(tmp_path)
    (tmp_path / "etc/pclprint/pclprint.toml").write_text("mine")
    assert command_of(install(tmp_path, "--program", "/opt/100% music/pclprint"))[0] == "/opt/100%% music/pclprint"
    assert (tmp_path / "etc/pclprint/pclprint.toml").read_text() == "mine"
    assert len([path for path in tmp_path.rglob("*") if path.is_file()]) == 1 + len(list((ROOT / "systemd").iterdir()))


def test_the_udev_rule_is_the_one_that_errors_advise():
    assert UDEV_RULE in (ROOT / "systemd/70-pclprint.rules").read_text().splitlines()


def test_the_daemon_reports_to_its_service_manager(site):
    with socket.socket(socket.AF_UNIX, socket.SOCK_DGRAM) as manager:
        manager.bind("")  # the kernel picks an abstract name
        manager.settimeout(60)
        address = "@" + manager.getsockname()[1:].decode()
        site.start(env=os.environ | {"NOTIFY_SOCKET": address, "WATCHDOG_USEC": "300000"})
        assert [manager.recv(100) for _ in range(3)] == [b"READY=1", b"WATCHDOG=1", b"WATCHDOG=1"]
        manager.settimeout(60)
        site.process.terminate()
        while (message := manager.recv(100)) == b"WATCHDOG=1":
            pass
    assert (message, site.process.wait(60)) == (b"STOPPING=1", 0)


def test_the_sandbox_allows_what_the_configuration_names(tmp_path):
    install(tmp_path)
    devices = [
        "file:/tmp/x",
        "file:/srv/100%25 out/x",
        "serial:/dev/ttyMI0?baud=9600",
        "virtual:/home/a/pages",
        "virtual:",
    ]
    tables = [f'[printers.p{number}]\ndevice = "{device}"' for number, device in enumerate(devices)]
    (tmp_path / "etc/pclprint/pclprint.toml").write_text("\n".join(['spool = "/srv/spool"', *tables]))
    unit = install(tmp_path)
    assert (tmp_path / DROP_IN).read_text().splitlines()[1:] == [
        "[Service]",
        'ReadWritePaths="-/srv/spool"',
        "PrivateTmp=no",
        'ReadWritePaths="-/tmp"',
        'ReadWritePaths="-/srv/100%% out"',
        'DeviceAllow="/dev/ttyMI0" rw',
        "ProtectHome=tmpfs",
        'BindPaths="-/home/a/pages"',
        'ReadWritePaths="-/home/a/pages"',
    ]
    result = subprocess.run([program("systemd-analyze"), "verify", unit], capture_output=True, text=True)
    assert (result.returncode, "pclprint" in result.stdout + result.stderr) == (0, False), result.stderr


def test_a_file_in_a_private_tmp_is_refused_with_what_to_add(tmp_path):
    """The daemon is started as systemd starts it for PrivateTmp=yes."""
    unshare = mount_namespace(tmp_path)
    tmp = "/var/tmp" if any(Path(it).is_relative_to("/tmp") for it in (ROOT, sys.prefix)) else "/tmp"  # not our own
    (private := tmp_path / "systemd-private-1-pclprint.service-x/tmp").mkdir(parents=True)
    (private / "c.toml").write_text(f'spool = "/dev/shm/spool"\n[printers.a]\ndevice = "file:{tmp}/x"')
    script = f'mount -t tmpfs none /dev/shm && mount --bind {private} {tmp} && exec "$@" serve --config {tmp}/c.toml'
    command, environment = [*unshare, "sh", "-c", script, "sh", *PCLPRINT], os.environ | {"INVOCATION_ID": "1"}
    result = subprocess.run(command, env=environment, capture_output=True, text=True, timeout=60)
    assert result.returncode == 2
    assert re.search(f'a.device: {tmp} is not the real one.*PrivateTmp=no ReadWritePaths="-{tmp}"', result.stderr)
