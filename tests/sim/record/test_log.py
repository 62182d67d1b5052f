import io

import numpy as np
from hypothesis import given, settings
from hypothesis import strategies as st
from hypothesis.extra.numpy import array_shapes, arrays

from sim.record.log import csv_lines

NUMBERS = st.floats(-1e9, 1e9) | st.sampled_from([np.inf, -np.inf, np.nan, -0.0, 100.0, 1e-7])


@settings(derandomize=True, max_examples=60)
@given(arrays(float, array_shapes(min_dims=2, max_dims=2), elements=NUMBERS), st.booleans())
def test_numpy_reads_back_what_was_written(table, by_columns):
    text = csv_lines(np.asfortranarray(table) if by_columns else table)
    read = np.loadtxt(io.StringIO(text), delimiter=",", ndmin=2)
    np.testing.assert_allclose(read, table, rtol=1e-15, atol=5.1e-11)


def test_whole_numbers_are_written_without_a_point_or_a_negative_zero():
    assert csv_lines(np.array([[1.0, -1e-12, np.inf], [0.5, 10.0, 2.0]])) == "1,0,inf\n0.5,10,2\n"
