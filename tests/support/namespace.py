"""A private network namespace, for programs that would otherwise listen or multicast on the LAN."""

import subprocess

from tests.support.needs import need, need_tool

WAYS = (["--net"], ["--net", "--map-root-user"])


def in_private_network(command, addresses=()):
    """`command` wrapped so that it sees only a loopback of its own, with any extra `addresses`."""
    unshare, ip = need_tool("unshare"), need_tool("ip")
    way = next(
        filter(lambda way: _works([unshare, *way, ip, "link", "set", "lo", "up"]), WAYS), None
    )
    need(way, "this user may not make a network namespace")
    setup = [f"{ip} link set lo up", *(f"{ip} address add {each}/8 dev lo" for each in addresses)]
    script = " && ".join([*setup, 'exec "$@"'])
    return [unshare, *way, "sh", "-c", script, "sh", *map(str, command)]


def _works(command):
    return subprocess.run(command, capture_output=True, check=False).returncode == 0
