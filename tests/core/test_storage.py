import os
import time

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st

from mibench.core import archive
from mibench.core.cache import Cache, parse_size
from mibench.core.errors import InputError
from mibench.core.files import atomic_path, unescape_formula, write_csv
from mibench.core.hashing import digest
from tests.support import read_rows


def test_archive_round_trip(tmp_path):
    archive.save(tmp_path / "a.npz", {"n": np.int64(3), "deep": [{"x": np.eye(2, dtype="f4")}, None, "é"]})
    tree = archive.load(tmp_path / "a.npz")
    assert (tree["n"], tree["deep"][1:], tree["deep"][0]["x"].dtype) == (3, [None, "é"], np.float32)
    np.testing.assert_array_equal(tree["deep"][0]["x"], np.eye(2))


def test_archive_neither_writes_nor_reads_pickle(tmp_path):
    with pytest.raises(TypeError):
        archive.save(tmp_path / "a.npz", np.array([object()]))
    np.savez(tmp_path / "b.npz", tree=np.frombuffer(b'{"__array__": "x"}', np.uint8), x=np.array([{}]))
    with pytest.raises(archive.DamagedArchive, match="pickle"):
        archive.load(tmp_path / "b.npz")


@pytest.mark.slow
def test_a_damaged_entry_is_never_served(tmp_path):
    cache, value = Cache(tmp_path), np.arange(50.0)
    cache.fetch("stage", "key", lambda: {"x": value})
    intact = cache.path("stage", "key").read_bytes()
    for offset in range(0, len(intact), 3):
        for damaged in (intact[:offset], intact[:offset] + bytes([intact[offset] ^ 0x55]) + intact[offset + 1 :]):
            cache.path("stage", "key").write_bytes(damaged)
            np.testing.assert_array_equal(cache.fetch("stage", "key", lambda: {"x": value})["x"], value)


def test_pruning_removes_the_least_recently_used(tmp_path):
    cache = Cache(tmp_path)
    for age, key in enumerate("abc"):
        cache.fetch("stage", key, lambda: [np.zeros(1000)])
        os.utime(cache.path("stage", key), (0, time.time() - 100 + age))
    cache.get("stage", "a")
    cache.prune(2 * cache.entries()[0].size)
    assert [cache.get("stage", key) is not None for key in "abc"] == [True, False, True]


def test_sizes_are_parsed_with_their_units():
    assert [parse_size(text, "x") for text in ("0", "1.5 kb", "20GB")] == [0, 1500, 20 * 10**9]
    with pytest.raises(InputError, match="500MB"):
        parse_size("lots", "x")


def test_a_failed_write_leaves_the_old_file(tmp_path):
    (tmp_path / "f").write_text("old")
    with pytest.raises(ZeroDivisionError), atomic_path(tmp_path / "f") as partial:
        partial.write_text("new")
        raise ZeroDivisionError
    assert [path.read_text() for path in tmp_path.iterdir()] == ["old"]


@given(st.lists(st.text("=+-@'\t1a,\" \n", min_size=1), min_size=1, max_size=4))
def test_text_survives_csv_and_is_no_formula(tmp_path_factory, texts):
    path = tmp_path_factory.mktemp("csv") / "t.csv"
    write_csv(path, ["n", "text"], enumerate(texts))
    cells = [row["text"] for row in read_rows(path)]
    assert [unescape_formula(cell) for cell in cells] == texts
    assert all(cell[0] not in "=+-@\t" or cell[1:].isdigit() for cell in cells)


def test_digest_tells_apart_what_a_repr_would_not():
    long = np.zeros(5000)
    other = long.copy()
    other[2500] = 1
    assert len({digest(long), digest(other), digest(long.reshape(50, 100)), digest(long.astype("i8"))}) == 4
    with pytest.raises(TypeError):
        digest(object())


def test_a_shared_value_is_read_once_returned_as_a_copy_and_forgotten_when_pruned(tmp_path, monkeypatch):
    cache, calls = Cache(tmp_path), []

    def fetch(cache):
        return cache.fetch_shared("stage", "key", lambda: calls.append(1) or {"values": np.arange(3)})["values"]

    fetch(cache)[:] = 7
    with monkeypatch.context() as patch:
        patch.setattr(archive, "load", lambda _: pytest.fail("it was read again"))
        fetch(cache)[:] = 8
        assert fetch(cache).tolist() == [0, 1, 2]
    cache.prune(0)
    fetch(cache)
    fetch(Cache(tmp_path, renewal="fresh"))
    assert len(calls) == 3
