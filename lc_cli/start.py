"""Where the programs begin. They take over Ctrl-C before they import anything else."""

from lc_cli import interrupts


def main() -> int:
    interrupts.exit_at_once()
    from lc_cli.main import main as lc

    return lc()


def ros_demo() -> int:
    interrupts.exit_at_once()
    from importlib import import_module

    return int(import_module("lc_cli.ros.demo").main())
