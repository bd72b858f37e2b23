"""Lets `python -m mibench` run the `mibench` command."""

from mibench.cli.main import main

if __name__ == "__main__":
    raise SystemExit(main())
