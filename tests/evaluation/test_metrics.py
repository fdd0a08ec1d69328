import math

import pytest

from ocr2tex.evaluation import metrics, statistics


@pytest.mark.parametrize(
    ("one", "other"),
    [
        ("x^2_i", "x _ { i } ^ { 2 }"),
        (r"\left(a\le b\right)", r"(a \leq b)"),
        (r"\sin x", "s i n x"),
        ("f'", r"f^{\prime}"),
        (r"\begin{gathered} a \\ b \end{gathered}", r"a \\ b"),
        (r"\begin{cases} a & b \end{cases}", r"\left\{\begin{matrix} a b \end{matrix}\right."),
    ],
)
def test_spellings_of_the_same_ink_are_equal(one, other):
    assert metrics.normalise(one) == metrics.normalise(other)


def test_different_ink_is_not_equal():
    assert metrics.normalise("x^{2}y") != metrics.normalise("x^{2y}")


def test_measures_of_one_pair():
    truth, answer = list("abcdef"), list("abxde")
    assert metrics.edit_distance(truth, answer) == 2
    assert metrics.levenshtein_similarity(truth, answer) == pytest.approx(4 / 6)
    assert metrics.jaccard(truth, answer) == pytest.approx(4 / 7)
    assert metrics.lms(truth, answer) == pytest.approx(2 / 6)


def test_bleu_matches_the_formula():
    truth, answer = list("abcdefg"), list("abcdex")
    brevity = math.exp(1 - 7 / 6)
    plain, smoothed = (5 / 6, 4 / 5, 3 / 4, 2 / 3), (5 / 6, 5 / 6, 4 / 5, 3 / 4)
    assert metrics.corpus_bleu([truth], [answer]) == pytest.approx(
        brevity * math.prod(plain) ** 0.25
    )
    assert metrics.sentence_bleu(truth, answer) == pytest.approx(
        brevity * math.prod(smoothed) ** 0.25
    )


def test_scores_of_a_set_count_a_missing_answer_as_wrong():
    scores = metrics.score(["a+b", "x^2", "1+2+3", "y"], ["a+b", "x^3", "", "y_1"])
    assert (scores.exact, scores.within_1, scores.within_3, scores.structure) == (
        0.25,
        0.5,
        0.5,
        0.5,
    )
    assert scores.token_error == pytest.approx((1 + 5 + 4) / (3 + 5 + 5 + 1))


def test_bootstrap_interval_is_near_the_normal_one():
    low, high = statistics.bootstrap_interval([1] * 200 + [0] * 200)
    assert (low, high) == pytest.approx((0.451, 0.549), abs=0.006)


def test_paired_test_counts_only_disagreements():
    first, second = [True] * 6 + [True] * 50, [False] * 6 + [True] * 50
    assert statistics.paired_test(first, second) == pytest.approx(2 / 2**6)
    assert statistics.paired_test(first, first) == 1


def test_calibration_error_weighs_bins_by_size():
    confidences, right = [0.95] * 3 + [0.25], [True, True, False, False]
    assert statistics.calibration_error(confidences, right) == pytest.approx((0.85 + 0.25) / 4)
    assert statistics.accuracy_of_surest(confidences, right, 0.5) == 1
