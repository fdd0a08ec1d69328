import cv2
import numpy as np
from hypothesis import given
from hypothesis import strategies as st
from skimage.morphology import thin

from ocr2tex.segmentation.skeleton import skeleton_of


@given(st.integers(0, 10**6))
def test_skeleton_is_that_of_scikit_images_thinning(seed):
    noise = np.random.default_rng(seed).normal(size=(30, 40))
    mask = (cv2.GaussianBlur(noise, (0, 0), 2) > 0.02).view(np.uint8)
    assert (skeleton_of(mask) == thin(mask)).all()


def test_thick_bar_becomes_a_line():
    skeleton = skeleton_of(np.ones((5, 30), np.uint8))
    assert skeleton.sum(0).max() == 1 and skeleton[2, 4:-4].all()
