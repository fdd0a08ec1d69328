import numpy as np

from symbol_cnn.networks.rounding import rounded


def test_weights_make_up_for_each_other_where_inputs_vary_together():
    rng = np.random.default_rng(0)
    inputs = rng.normal(size=(2000, 4)) @ rng.normal(size=(4, 32)) + rng.normal(0, 0.1, (2000, 32))
    exact = rng.uniform(-7, 7, (16, 32))
    whole = rounded(exact, inputs[:1000], 7)
    assert (whole == np.rint(whole)).all() and abs(whole).max() <= 7
    ours, plain = ((inputs[1000:] @ (own - exact).T).std() for own in (whole, np.rint(exact)))
    assert ours < plain / 2


def test_inputs_that_never_vary_get_the_nearest_weights():
    exact = np.array([[0.4, -2.6, 9.0]])
    assert rounded(exact, np.ones((5, 3)), 7).tolist() == [[0, -3, 7]]
