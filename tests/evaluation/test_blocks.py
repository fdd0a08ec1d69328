from ocr2tex.evaluation.blocks import score_documents

TRUTH = (
    "# Sums\n\nSome *words* and $x^2$.\n\n- One\n\n$$\na = b \\tag{1}\n$$\n\n| a | b |\n|---|---|\n"
)


def test_emphasis_pictures_and_spelling_of_latex_do_not_count():
    answer = TRUTH.replace("*words*", "words").replace("x^2", "x^{2}") + "\n![Figure]()\n"
    assert score_documents([TRUTH], [answer]) == (1, 1.0, 0.0)


def test_a_block_of_another_kind_is_wrong_although_its_tokens_are_right():
    assert score_documents([TRUTH], [TRUTH.replace("# ", "")]) == (0, 0.8, 0.0)
