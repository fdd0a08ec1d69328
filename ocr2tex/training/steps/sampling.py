"""The steps that make samples."""

from __future__ import annotations

import itertools
import logging
import multiprocessing
import zlib
from concurrent.futures import ProcessPoolExecutor
from functools import cache

import cv2
from PIL import Image
from tqdm import tqdm

from ocr2tex.ink import finder
from ocr2tex.inputs.sources import OpenSource
from ocr2tex.recognizer import Recognizer
from ocr2tex.training.samples.harvest import harvest, labelled_photos, load_harvest, save_harvest
from ocr2tex.training.samples.page_lines import cut_lines
from ocr2tex.training.samples.sampling import SIZES, Sampler
from ocr2tex.training.samples.shards import shard_path
from ocr2tex.training.samples.strips import DEVELOPMENT, SOURCES, save_strips, strips_of
from ocr2tex.training.steps.job import Job
from symbol_cnn import classifier

logger = logging.getLogger(__name__)
PHOTOS_PER_SHARD = 1000


def make_shards(kind: str, job: Job) -> None:
    folder = job.samples(kind)
    missing = [n for n in range(job.shards or 0) if not shard_path(folder, n).exists()]
    # The first shard also fills the cache, which two processes must not do at once.
    alone = missing if job.jobs == 1 else missing[:1]
    with tqdm(total=len(missing), desc=kind, unit="shard") as bar:
        for number in alone:
            bar.update(_make_shard(kind, job, number))
        if rest := missing[len(alone) :]:
            with ProcessPoolExecutor(job.jobs, multiprocessing.get_context("spawn")) as pool:
                for done in pool.map(_make_shard, [kind] * len(rest), [job] * len(rest), rest):
                    bar.update(done)
    sampler.cache_clear()


def _make_shard(kind: str, job: Job, number: int) -> int:
    path = shard_path(job.samples(kind), number)
    seed = zlib.crc32(f"{job.seed} {path.parent.name} {number}".encode())
    sampler(kind, job).write(kind, path, seed, job.shard_size or SIZES[kind])
    return 1


@cache
def sampler(kind: str, job: Job) -> Sampler:
    cv2.setNumThreads(1)
    trained = (job.out / classifier.KIND).is_dir() or job.earlier(classifier.KIND) is not None
    return Sampler(job.corpus, load_harvest(job.work / "harvest"), job.models(), trained)


def make_page_lines(job: Job) -> None:
    corpus = job.corpus
    if corpus.page_lines.is_dir():
        return
    unfinished, rows = corpus.page_lines.with_suffix(".partial"), list[str]()
    unfinished.mkdir(exist_ok=True)
    recognizer = Recognizer(model=job.model())
    for path, markdown in tqdm(corpus.real_pages()[: job.shard_size], desc="lines", unit="page"):
        with OpenSource(path) as opened:
            image = opened.page(0).pixels
        for picture, text in cut_lines(image, recognizer.recognize(image).lines, markdown):
            name = f"{path.stem}-{len(rows)}.png"
            Image.fromarray(picture).save(unfinished / name, compress_level=1)
            rows.append(f"{name}\t{text}\n")
    (unfinished / "lines.tsv").write_text("".join(rows), encoding="utf-8")
    unfinished.rename(corpus.page_lines)


def make_strips(job: Job) -> None:
    cv2.setNumThreads(1)
    seeker = finder.Finder(job.network(finder.KIND))
    for source in (*SOURCES, DEVELOPMENT):
        if not (path := job.samples("strips") / f"{source}.npz").exists():
            made = itertools.islice(strips_of(source, job.corpus, seeker, job.seed), job.shard_size)
            if strips := list(tqdm(made, desc=source, unit="strip")):
                save_strips(path, strips)


def make_harvest(job: Job) -> None:
    cv2.setNumThreads(1)
    models, photos = job.models(), list(labelled_photos(job.corpus))
    if job.shard_size:
        photos = photos[:: len(photos) // job.shard_size + 1]
    for number, start in enumerate(tqdm(range(0, len(photos), PHOTOS_PER_SHARD), desc="harvest")):
        if not (path := shard_path(job.work / "harvest", number)).exists():
            some = photos[start : start + PHOTOS_PER_SHARD]
            found = [photo for labelled in some if (photo := harvest(*labelled, models))]
            logger.warning("found the symbols of %d of %d photos", len(found), len(some))
            if found:
                save_harvest(path, found)
