import numpy as np
from hypothesis import given
from hypothesis import strategies as st

from ocr2tex.segmentation.pieces import members
from ocr2tex.segmentation.shortlist import Shortlist
from ocr2tex.segmentation.unions import Member, near_groups


@given(st.lists(st.integers(1, 31).map(lambda bits: bits << 62), min_size=1, max_size=6))
def test_candidates_overlap_where_they_share_a_piece(pieces):
    shared = Shortlist([], pieces, *[None] * 8).overlaps()
    assert shared.tolist() == [
        [i != j and bool(one & other) for j, other in enumerate(pieces)]
        for i, one in enumerate(pieces)
    ]


@given(
    st.lists(st.tuples(*[st.floats(0, 3)] * 2, *[st.floats(0.05, 1)] * 2), min_size=2, max_size=7)
)
def test_a_group_has_the_box_of_its_parts(marks):
    boxes = np.array([(x, y, x + width, y + height) for x, y, width, height in marks])
    every = [Member(tuple(box), 0.3, index, True) for index, box in enumerate(boxes.tolist())]
    for group in near_groups(every, [0, 1]):
        own = boxes[list(members(group.parts))]
        low, high = own[:, :2].min(0), own[:, 2:].max(0)
        assert group.box == (*low, *high)
