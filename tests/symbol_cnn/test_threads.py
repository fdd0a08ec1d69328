import os
import shutil
import subprocess
import sys

import cv2
import numpy as np
import pytest

from ocr2tex.ink import finder
from symbol_cnn.networks.threads import taking_turns
from tests import pen

FORKING = """
import multiprocessing, sys, cv2, ocr2tex
cv2.setNumThreads(2)
def read(path):
    return ocr2tex.recognize(path).latex
print(read(sys.argv[1]))
with multiprocessing.get_context("fork").Pool(1) as pool:
    print(pool.apply(read, [sys.argv[1]]))
"""


def test_the_largest_part_is_begun_first_and_answers_keep_their_order(cores):
    cores(1)
    begun = []
    assert taking_turns(lambda part: begun.append(part) or -part, [2, 9, 4], float) == [-2, -9, -4]
    assert begun == [9, 4, 2]


@pytest.mark.parametrize("shape", [(300, 500), (500, 1000)], ids=["one tile", "two tiles"])
def test_a_unet_answers_alike_on_any_cores_and_needs_its_folder_no_more(cores, shape, tmp_path):
    network = finder.Finder(shutil.copytree(finder.SHIPPED, tmp_path / "finder"))
    shutil.rmtree(tmp_path / "finder")
    grey, found = cv2.resize(pen.photo("2 + 3"), shape[::-1]), []
    for count in (1, 2):
        cores(count)
        found.append(network.look(grey))
    assert found[0].writing.shape == shape and found[0].writing.max() > 200
    np.testing.assert_equal(vars(found[0]), vars(found[1]))


@pytest.mark.skipif(sys.platform != "linux", reason="only Linux forks by default")
def test_a_process_that_has_read_a_photo_can_fork_and_read_on(tmp_path):
    cv2.imwrite(path := os.fspath(tmp_path / "photo.png"), pen.photo("2 + 3", unit=90, margin=3))
    printed = subprocess.check_output([sys.executable, "-c", FORKING, path], text=True, timeout=60)
    assert printed.splitlines() == ["2 + 3"] * 2
