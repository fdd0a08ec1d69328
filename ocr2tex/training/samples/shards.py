"""Training samples on disk, in numbered shards that are each made from their own seed."""

from __future__ import annotations

from collections.abc import Iterator, Sequence
from pathlib import Path

import numpy as np

from ocr2tex.errors import Ocr2TexError

SHARDS_MIXED = 8


def shard_path(folder: Path, number: int) -> Path:
    return folder / f"shard-{number:04d}.npz"


def save_shard(path: Path, **arrays: np.ndarray) -> None:
    """Write all of it or nothing, so that an interrupted run leaves no broken shard."""
    path.parent.mkdir(parents=True, exist_ok=True)
    partial = path.with_name("partial-" + path.name)
    np.savez(partial, allow_pickle=False, **arrays)
    partial.replace(path)


def list_shards(folder: Path) -> list[Path]:
    if not (paths := sorted(folder.glob("shard-*.npz"))):
        raise Ocr2TexError(f"{folder}: no samples yet; docs/training.md gives the order of steps")
    return paths


def load_shard(path: Path) -> dict[str, np.ndarray]:
    with np.load(path) as stored:
        return dict(stored)


def shuffled_batches(
    folders: Sequence[Path],
    names: Sequence[str],
    size: int,
    rng: np.random.Generator,
) -> Iterator[tuple[np.ndarray, ...]]:
    """Endless shuffled batches of the named arrays, from the shards used least so far.

    Shards that another process adds meanwhile are taken in.
    """
    uses: dict[Path, int] = {}
    while True:
        paths = [path for folder in folders for path in list_shards(folder)]
        floor = max(max(uses.values(), default=0) - 2, 0)
        paths.sort(key=lambda path: uses.setdefault(path, floor) + rng.random())
        for path in paths[:SHARDS_MIXED]:
            uses[path] += 1
        shards = [load_shard(path) for path in paths[:SHARDS_MIXED]]
        arrays = [np.concatenate([shard[name] for shard in shards]) for name in names]
        count = len(arrays[0])
        # Batches of one size, since TensorFlow prepares its kernels anew for each shape.
        order = rng.permutation(count)[: max(count - count % size, min(count, size))]
        for chosen in np.split(order, max(count // size, 1)):
            yield tuple(array[chosen] for array in arrays)
