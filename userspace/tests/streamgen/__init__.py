# SPDX-License-Identifier: GPL-2.0
"""Writes H.264 streams with features that common encoders never use.

It is no encoder: macroblocks are drawn from a seed, and nothing is
reconstructed. Slices are CAVLC, in frames or fields but not MBAFF.

bits, cavlc, parameter_sets, slices and macroblock_layer write syntax;
slice_groups, neighbours, references and sequence follow the decoder's state;
content, probes, marking and programme draw what is coded.
"""
