import numpy as np
from hypothesis import given
from hypothesis import strategies as st

from shakeway.base.sampling import proportional_sample


@given(
    st.lists(st.sampled_from([0, 1e-6, 0.3, 1, 2, 500]), min_size=1, max_size=30),
    st.integers(1, 12),
)
def test_a_sample_has_its_size_and_each_item_comes_up_as_often_as_it_says(sizes, count):
    size, random, seen = np.array(sizes, float), np.random.default_rng(1), np.zeros(len(sizes))
    stated = np.zeros(len(sizes))
    for _ in range(300):
        drawn, chance = proportional_sample(size, count, random)
        assert len(drawn) == min(count, (size > 0).sum())
        seen[drawn], stated[drawn] = seen[drawn] + 1 / 300, chance
    np.testing.assert_allclose(seen, stated, atol=0.12)
