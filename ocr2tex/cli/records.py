"""The work for one page: its JSON record, and any pictures asked for."""

from __future__ import annotations

import hashlib
from collections.abc import Iterator
from dataclasses import asdict, dataclass
from pathlib import Path
from typing import Any

from ocr2tex.batch import Settings
from ocr2tex.cli.pages import InputPage
from ocr2tex.cli.video import frames, stable_readings
from ocr2tex.errors import Ocr2TexError
from ocr2tex.inputs.sources import NamedBytes
from ocr2tex.result import FORMAT_VERSION, Result

Record = dict[str, Any]


@dataclass(frozen=True)
class Task:
    """``pictures`` pairs a kind of picture with the file, or else the folder, that it goes to."""

    settings: Settings
    solve: bool = False
    pictures: tuple[tuple[str, Path], ...] = ()

    def __call__(self, page: InputPage) -> Record:
        name, recognizer = page.item.name, self.settings.recognizer()
        if page.problem:
            return failure(name, page.problem)
        source = name if page.content is None else NamedBytes(page.content, name)
        try:
            (result,) = recognizer.recognize_pages(
                source, mode=self.settings.mode, pages=[page.number or 1]
            )
        except Ocr2TexError as error:
            return failure(name, str(error), page.number)
        return self._record(name, page.number, result)

    def watch(self, video: str | int) -> Iterator[Record]:
        name = video if isinstance(video, str) else f"camera {video}"
        recognizer, mode = self.settings.recognizer(), self.settings.mode
        try:
            readings = stable_readings(frames(video), lambda f: recognizer.recognize(f, mode=mode))
            number = 0
            for number, result in enumerate(readings, 1):
                yield self._record(name, number, result)
            if not number:
                raise Ocr2TexError(f"{name}: no writing held still for long enough to be read")
        except Ocr2TexError as error:
            yield failure(name, str(error))

    def _record(self, name: str, page: int | None, result: Result) -> Record:
        record = {"source": name, "page": page, **result.to_dict()}
        if self.solve:
            record["answers"] = [asdict(answer) for answer in result.solve()]
        for kind, target in self.pictures:
            try:
                _save_picture(result, kind, _picture_path(target, kind, name, page))
            except (OSError, Ocr2TexError) as error:
                record["error"] = f"{title(name, page)}: no picture was saved: {error}"
        return record


def failure(name: str, message: str, page: int | None = None) -> Record:
    return {"source": name, "page": page, "format_version": FORMAT_VERSION, "error": message}


def title(name: str, page: int | None) -> str:
    return f"{name}#{page}" if page else name


def is_picture_file(target: Path) -> bool:
    return target.suffix.lower() in (".png", ".jpg", ".jpeg")


def _picture_path(target: Path, kind: str, name: str, page: int | None) -> Path:
    number = f"-{page}" if page else ""
    if is_picture_file(target):
        return target.with_stem(target.stem + number)
    # Files of one name in different folders must not overwrite each other's pictures.
    digest = hashlib.sha256(name.encode(errors="replace")).hexdigest()[:6]
    return target / f"{Path(name).stem}-{digest}{number}-{kind}.png"


def _save_picture(result: Result, kind: str, path: Path) -> None:
    path.parent.mkdir(parents=True, exist_ok=True)
    if kind == "preview":
        result.preview().save(path)
    elif kind == "attention":
        result.draw_attention().save(path)
    else:
        result.draw(stages=kind == "stages").save(path)
