# SPDX-License-Identifier: GPL-2.0
"""Random legal streams of H.263, MPEG-4 and MPEG-2, with what encoders omit.

A `flat` stream has only DC levels that every inverse DCT turns into the same
samples, so decoders must agree exactly on its prediction.
"""
