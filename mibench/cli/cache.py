"""`mibench cache`: shows the size of the cache, or prunes it."""

from argparse import Namespace

from mibench.cli.display import print_table, show
from mibench.core.cache import Cache, parse_size, size_limit
from mibench.core.directories import cache_dir, downloads_dir


def _format_size(n_bytes: int) -> str:
    return f"{n_bytes / 1e9:.2f} GB" if n_bytes >= 1e9 else f"{n_bytes / 1e6:.1f} MB"


def main(arguments: Namespace) -> int:
    cache, limit = Cache.default(), size_limit()
    if arguments.prune is not None:
        show(
            f"Freed {_format_size(cache.prune(parse_size(arguments.prune, '--prune') if arguments.prune else limit))}."
        )
    sizes: dict[str, list[int]] = {}
    for entry in cache.entries():
        sizes.setdefault(entry.stage, []).append(entry.size)
    show(f"{cache_dir()}: {_format_size(sum(map(sum, sizes.values())))} of stages; the limit is {_format_size(limit)}")
    sizes["downloads (never pruned)"] = [path.stat().st_size for path in downloads_dir().rglob("*") if path.is_file()]
    print_table(
        ["stage", "entries", "size"],
        [[name, len(each), _format_size(sum(each))] for name, each in sorted(sizes.items())],
    )
    return 0
