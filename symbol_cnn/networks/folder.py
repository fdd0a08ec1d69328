"""One network on disk: ONNX graphs to run, Keras weights to train on, and a JSON manifest."""

from __future__ import annotations

import hashlib
import json
from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from pathlib import Path
from typing import Any

import numpy as np
import onnxruntime

FORMAT_VERSION = 1
MANIFEST = "manifest.json"
KERAS_WEIGHTS = "keras-weights.npz"


class ModelError(ValueError):
    """A model folder is missing, damaged, too new, or does not fit the other networks."""


@dataclass(frozen=True)
class NetworkFolder:
    """A folder whose manifest has been read. Files are checked against it as they are loaded."""

    path: Path
    manifest: dict[str, Any]

    @classmethod
    def open(cls, path: Path, kind: str) -> NetworkFolder:
        try:
            manifest = json.loads((path / MANIFEST).read_bytes())
            version, found = int(manifest["format_version"]), manifest["kind"]
            if version > FORMAT_VERSION:
                raise ModelError(f"{path}: model format {version} needs a newer ocr2tex")
            dict(manifest["checksums"]), dict(manifest["settings"]), list(manifest["classes"])
        except ModelError:
            raise
        except OSError as error:
            raise ModelError(f"{path / MANIFEST}: {error.strerror}") from error
        except (ValueError, KeyError, TypeError) as error:
            raise ModelError(f"{path / MANIFEST}: damaged manifest: {error!r}") from error
        if found != kind:
            raise ModelError(f"{path}: holds a {found} network, not a {kind} network")
        return cls(path, manifest)

    @property
    def settings(self) -> dict[str, Any]:
        return self.manifest["settings"]

    @property
    def classes(self) -> list[str]:
        """What the network's outputs mean: classes, labels or tokens, as it was trained."""
        return self.manifest["classes"]

    def places(self, known: Sequence[str], names: Sequence[str] | None = None) -> np.ndarray:
        """Where each of ``names``, by default the classes, stands among the ``known`` ones."""
        index = {name: place for place, name in enumerate(known)}
        names = self.classes if names is None else names
        if unknown := [name for name in names if not isinstance(name, str) or name not in index]:
            raise ModelError(
                f"{self.path}: was trained on other classes than this version's, such as "
                f"{unknown[0]}; it needs a newer ocr2tex"
            )
        return np.array([index[name] for name in names], int)

    def checksum(self, name: str) -> str:
        if name not in self.manifest["checksums"]:
            raise ModelError(f"{self.path / MANIFEST}: damaged manifest: {name} is not listed")
        return self.manifest["checksums"][name]

    def read(self, name: str) -> bytes:
        try:
            data = (self.path / name).read_bytes()
        except OSError as error:
            raise ModelError(f"{self.path / name}: {error.strerror}") from error
        if hashlib.sha256(data).hexdigest() != self.checksum(name):
            raise ModelError(f"{self.path / name}: damaged: its checksum is not the manifest's")
        return data

    def session(self, name: str, *, small: bool = False) -> onnxruntime.InferenceSession:
        return self.load(name, self.read(name), small=small)

    def load(
        self, name: str, graph: bytes, threads: int = 1, *, small: bool = False
    ) -> onnxruntime.InferenceSession:
        """From what ``read`` gave for that name."""
        try:
            return new_session(graph, threads, small=small)
        except Exception as error:  # onnxruntime's errors share no base but Exception.
            raise ModelError(f"{self.path / name}: cannot be loaded: {error}") from error


def new_session(
    graph: bytes, threads: int = 1, *, small: bool = False
) -> onnxruntime.InferenceSession:
    """Networks with ``small`` arrays keep no buffers, and so share those that are in the cache."""
    options = onnxruntime.SessionOptions()
    options.intra_op_num_threads, options.inter_op_num_threads = threads, 1
    # A thread that spins while it waits takes a core from the rest of the work.
    options.add_session_config_entry("session.intra_op.allow_spinning", "0")
    options.log_severity_level = 4
    # Plans kept for every input shape would make memory grow with the number of images.
    options.enable_mem_pattern = False
    options.enable_cpu_mem_arena = not small
    return onnxruntime.InferenceSession(graph, options, ["CPUExecutionProvider"])


def write_manifest(
    path: Path,
    *,
    kind: str,
    classes: Sequence[str],
    training: Mapping[str, Any],
    settings: Mapping[str, Any],
) -> None:
    """Describe the files in ``path``. ``training`` says how they were made."""
    files = sorted(file for file in path.iterdir() if file.suffix in (".onnx", ".npz"))
    manifest = {
        "format_version": FORMAT_VERSION,
        "kind": kind,
        "checksums": {file.name: hashlib.sha256(file.read_bytes()).hexdigest() for file in files},
        "settings": settings,
        "training": training,
        "classes": classes,
    }
    entries = (f" {json.dumps(key)}: {json.dumps(value)}" for key, value in manifest.items())
    (path / MANIFEST).write_text("{\n" + ",\n".join(entries) + "\n}\n", encoding="utf-8")


def update_settings(path: Path, kind: str, settings: Mapping[str, Any]) -> None:
    old = NetworkFolder.open(path, kind).manifest
    merged = {**old["settings"], **settings}
    write_manifest(
        path, kind=kind, classes=old["classes"], training=old["training"], settings=merged
    )
