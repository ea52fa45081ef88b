# SPDX-License-Identifier: GPL-2.0
"""A pytest plugin for the tests of the decoder."""
import pytest

from decoding import Decoder


@pytest.fixture
def decode(kavc, tmp_path, vector_set):
    return Decoder(kavc, tmp_path, vector_set)
