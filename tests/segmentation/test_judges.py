from dataclasses import replace
from unittest.mock import patch

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st

from ocr2tex.modes.models import Models
from ocr2tex.page.contours import as_one_line
from ocr2tex.segmentation import candidates
from ocr2tex.segmentation.pieces import members
from ocr2tex.segmentation.shortlist import Shortlist, shortlist_symbols
from ocr2tex.segmentation.unions import Member, near_groups
from symbol_cnn.referee import UNSURE_BELOW, joined
from tests import pen


@pytest.fixture(scope="module")
def judges():
    return Models().judges


@pytest.fixture(scope="module")
def line():
    return as_one_line(pen.ink_of(pen.drawing(r"8 \div 2 \leq x \times 10 = 4.5 \pm c")))


def crops_and_best(line, judges):
    with patch.object(judges.classifier, "describe", wraps=judges.classifier.describe) as cnn:
        shortlist = shortlist_symbols(line, judges)
    best = [shortlist.candidates[index].box for index in shortlist.covers[0][1]]
    return sum(len(call.args[0]) for call in cnn.call_args_list), best


def test_the_scout_spares_crops_and_loses_no_symbol(judges, line):
    all_crops, all_best = crops_and_best(line, replace(judges, scout=None))
    crops, best = crops_and_best(line, judges)
    assert best == all_best
    assert crops < all_crops


def test_the_scout_spares_the_cutting_of_a_doubted_contour_that_is_one_symbol(judges):
    line, cuts = as_one_line(pen.ink_of(pen.drawing("8 + 6 - 4 = 2 + 3 + 5"))), []
    for scout in (None, judges.scout):
        with (
            patch.multiple(candidates, JOIN_BELOW=1.1, SPLIT_BELOW=1.1),
            patch.object(candidates, "cut_contour", wraps=candidates.cut_contour) as cut,
        ):
            shortlist_symbols(line, replace(judges, scout=scout))
        cuts.append(cut.call_count)
    assert cuts[1] < cuts[0] / 2


def test_the_scout_lets_more_through_in_a_photo(judges, line, monkeypatch):
    monkeypatch.setattr("ocr2tex.segmentation.scout.HOPELESS_IN_PHOTO", 1e-30)
    unsifted = crops_and_best(line, replace(judges, scout=None))
    assert crops_and_best(replace(line, photo=True), judges) == unsifted


@given(st.lists(st.integers(1, 31).map(lambda bits: bits << 62), min_size=1, max_size=6))
def test_candidates_overlap_where_they_share_a_piece(pieces):
    shared = Shortlist([], pieces, *[None] * 5, []).overlaps()
    assert shared.tolist() == [
        [i != j and bool(one & other) for j, other in enumerate(pieces)]
        for i, one in enumerate(pieces)
    ]


def test_the_referee_changes_only_what_the_cnn_is_unsure_of(judges, line):
    alone = shortlist_symbols(line, replace(judges, referee=None)).probabilities
    both = shortlist_symbols(line, judges).probabilities
    unsure = alone.max(1) < UNSURE_BELOW
    assert 0 < unsure.sum() < len(unsure)
    assert ((both != alone).any(1) == unsure).all()
    assert both.sum(1) == pytest.approx(1, abs=1e-4)


def test_the_referee_cannot_name_a_class_that_the_cnn_lacks():
    mean = joined(np.array([[0.6, 0.4, 0, 0, 0]]), np.array([[0.001, 0.009, 0.99, 0, 0]]))[0]
    assert mean[2] == 0
    assert mean[1] > mean[0]


@given(
    st.lists(st.tuples(*[st.floats(0, 3)] * 2, *[st.floats(0.05, 1)] * 2), min_size=2, max_size=7)
)
def test_a_group_has_the_box_of_its_parts_and_counts_what_it_skips(marks):
    boxes = np.array([(x, y, x + width, y + height) for x, y, width, height in marks])
    centres = (boxes[:, :2] + boxes[:, 2:]) / 2
    every = [Member(tuple(box), 0.3, index, True) for index, box in enumerate(boxes.tolist())]
    for group in near_groups(every, [0, 1]):
        own = boxes[list(members(group.parts))]
        low, high = own[:, :2].min(0), own[:, 2:].max(0)
        assert group.box == (*low, *high)
        assert group.skipped == ((centres > low) & (centres < high)).all(1).sum() - len(own)
