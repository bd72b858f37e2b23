"""`mibench cache`"""

from argparse import Namespace

from mibench.cli.display import print_table, show
from mibench.core.cache import Cache, parse_size, size_limit
from mibench.core.directories import cache_dir, downloads_dir


def _size(count: int) -> str:
    return f"{count / 1e9:.2f} GB" if count >= 1e9 else f"{count / 1e6:.1f} MB"


def main(arguments: Namespace) -> int:
    cache, limit = Cache.default(), size_limit()
    if arguments.prune is not None:
        show(f"Freed {_size(cache.prune(parse_size(arguments.prune, '--prune') if arguments.prune else limit))}.")
    sizes: dict[str, list[int]] = {}
    for entry in cache.entries():
        sizes.setdefault(entry.stage, []).append(entry.size)
    show(f"{cache_dir()}: {_size(sum(map(sum, sizes.values())))} of stages; the limit is {_size(limit)}")
    sizes["downloads (never pruned)"] = [path.stat().st_size for path in downloads_dir().rglob("*") if path.is_file()]
    print_table(
        ["stage", "entries", "size"], [[name, len(each), _size(sum(each))] for name, each in sorted(sizes.items())]
    )
    return 0
