"""Hosts in network namespaces that are joined to each other and to nothing else."""

import os
import shutil
import subprocess
from contextlib import ExitStack, contextmanager

_HOOK = "{ type filter hook input priority 0; }"
_EMPTY_CHAIN = f"add table inet air; add chain inet air in {_HOOK}; flush chain inet air in"


def possible():
    return not os.geteuid() and shutil.which("ip") and shutil.which("nft")


class Network:
    def __init__(self, hosts, owner):
        self._hosts, self._owner = list(hosts), owner

    def inside(self, host):
        """What to put before a command, to run it on a host."""
        return ["ip", "netns", "exec", f"lc{self._owner}{host}"]

    def address(self, host):
        return f"192.0.2.{self._hosts.index(host) + 1}"

    def set_loss(self, host, percent):
        self._drop(host, [f"numgen random mod 100 < {percent}" if percent < 100 else ""])

    def deafen(self, host, others):
        """From now on the host gets all packets but those from these others."""
        self._drop(host, [f"ip saddr {self.address(other)}" for other in others])

    def _drop(self, host, conditions):
        rules = "".join(f"; add rule inet air in iifname eth0 {one} drop" for one in conditions)
        subprocess.run([*self.inside(host), "nft", _EMPTY_CHAIN + rules], check=True)


@contextmanager
def joined(hosts):
    network = Network(hosts, os.getpid())
    with ExitStack() as stack:
        for host in ("switch", *hosts):
            subprocess.run(["ip", "netns", "add", network.inside(host)[-1]], check=True)
            stack.callback(subprocess.run, ["ip", "netns", "delete", network.inside(host)[-1]])
        commands = [("switch", "link add name air up type bridge")]
        for number, host in enumerate(hosts, 1):
            far_end = f"name eth0 netns {network.inside(host)[-1]}"
            commands += [
                ("switch", f"link add name port{number} up master air type veth peer {far_end}"),
                (host, f"address add {network.address(host)}/24 dev eth0"),
                (host, "link set eth0 up"),
                (host, "link set lo up"),
            ]
        for host, command in commands:
            subprocess.run([*network.inside(host), "ip", *command.split()], check=True)
        yield network
