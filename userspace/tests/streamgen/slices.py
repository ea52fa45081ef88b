# SPDX-License-Identifier: GPL-2.0
"""Slices and their headers (7.3.3)."""
from dataclasses import dataclass, field

from .bits import IDR, PARTITION_A, SLICE, Bits
from .macroblock_layer import B, I, P, SI, SP, SliceData
from .parameter_sets import Pps
from .sequence import Picture
from .slice_groups import EVOLVING

MMCO_OPERANDS = {
    1: ["difference_of_pic_nums_minus1"],
    2: ["long_term_pic_num"],
    3: ["difference_of_pic_nums_minus1", "long_term_frame_idx"],
    4: ["max_long_term_frame_idx_plus1"],
    5: [],
    6: ["long_term_frame_idx"],
}


@dataclass
class Slice:
    picture: Picture
    pps: Pps
    type: int
    addresses: list
    # The final reference lists, and the (idc, operand) pairs that made each.
    lists: list = field(default_factory=list)
    modifications: tuple = ((), ())
    log2_denom: int = 0
    # By (list, ref_idx): a (weight, offset) for Y, and for Cb and Cr.
    luma_weights: dict = field(default_factory=dict)
    chroma_weights: dict = field(default_factory=dict)
    qp: int = 28
    filter_idc: int = 0
    filter_offsets: tuple = (0, 0)
    redundant_pic_cnt: int = 0
    change_cycle: int = 0
    # Gives only partition A, so no macroblock may have a residual.
    partitioned: bool = False

    def unit(self, macroblocks, false=None):
        bits = self.write(Bits(false), macroblocks)
        kind = (PARTITION_A if self.partitioned else
                IDR if self.picture.idr else SLICE)
        return bits.unit(kind, self.picture.ref_idc)

    def write(self, bits, macroblocks):
        bits.ue("first_mb_in_slice", self.addresses[0])
        bits.ue("slice_type", self.type)
        bits.ue("pic_parameter_set_id", self.pps.id)
        self.write_identity(bits)
        if self.pps.redundant:
            bits.ue("redundant_pic_cnt", self.redundant_pic_cnt)
        if self.type == B:
            bits.flag("direct_spatial_mv_pred_flag", 1)
        if self.type not in (I, SI):
            self.write_lists(bits)
        if (self.pps.weighted and self.type in (P, SP) or
                self.pps.bipred_idc == 1 and self.type == B):
            self.write_weights(bits)
        if self.picture.ref_idc:
            self.write_marking(bits)
        self.write_tail(bits)
        SliceData(bits, self).write(macroblocks)
        return bits

    def write_identity(self, bits):
        picture, sps = self.picture, self.picture.sps
        bits.u("frame_num", sps.log2_frame_num, picture.frame_num)
        if sps.interlaced and bits.flag("field_pic_flag", picture.is_field):
            bits.flag("bottom_field_flag", picture.parity)
        if picture.idr:
            bits.ue("idr_pic_id", picture.idr_pic_id)
        first, second = picture.coded_order
        if sps.poc_type == 0:
            bits.u("pic_order_cnt_lsb", sps.log2_poc_lsb, first)
        elif sps.poc_type == 1 and not sps.always_zero:
            bits.se("delta_pic_order_cnt", first)
        else:
            return
        if self.pps.bottom_order and not picture.is_field:
            bits.se("delta_pic_order_cnt_bottom", second)
        else:
            assert not second

    def write_lists(self, bits):
        counts = tuple(map(len, self.lists))
        if bits.flag("num_ref_idx_active_override_flag",
                     counts != self.pps.default_refs[:len(counts)]):
            for index, count in enumerate(counts):
                bits.ue(f"num_ref_idx_l{index}_active_minus1", count - 1)
        for commands in self.modifications[:len(counts)]:
            if not bits.flag("ref_pic_list_modification_flag", commands):
                continue
            for idc, operand in commands:
                bits.ue("modification_of_pic_nums_idc", idc)
                bits.ue("long_term_pic_num" if idc == 2 else
                        "abs_diff_pic_num_minus1", operand)
            bits.ue("modification_of_pic_nums_idc", 3)

    def write_weights(self, bits):
        bits.ue("luma_log2_weight_denom", self.log2_denom)
        bits.ue("chroma_log2_weight_denom", self.log2_denom)
        for index, entries in enumerate(self.lists):
            for ref_idx in range(len(entries)):
                for name, table in (("luma", self.luma_weights),
                                    ("chroma", self.chroma_weights)):
                    pairs = table.get((index, ref_idx), ())
                    bits.flag(f"{name}_weight_flag", pairs)
                    for weight, offset in pairs:
                        bits.se(f"{name}_weight", weight)
                        bits.se(f"{name}_offset", offset)

    def write_marking(self, bits):
        picture = self.picture
        if picture.idr:
            bits.flag("no_output_of_prior_pics_flag", picture.no_output)
            bits.flag("long_term_reference_flag", picture.long_term)
        elif bits.flag("adaptive_ref_pic_marking_mode_flag", picture.mmcos):
            for operation, *operands in picture.mmcos:
                bits.ue("memory_management_control_operation", operation)
                for name, value in zip(MMCO_OPERANDS[operation], operands):
                    bits.ue(name, value)
            bits.ue("memory_management_control_operation", 0)

    def write_tail(self, bits):
        bits.se("slice_qp_delta", self.qp - self.pps.qp)
        if self.type == SP:
            bits.flag("sp_for_switch_flag", 0)
        if self.type in (SP, SI):
            bits.se("slice_qs_delta", 0)
        if self.pps.filter_control:
            bits.ue("disable_deblocking_filter_idc", self.filter_idc)
            if self.filter_idc != 1:
                bits.se("slice_alpha_c0_offset_div2", self.filter_offsets[0])
                bits.se("slice_beta_offset_div2", self.filter_offsets[1])
        groups = self.pps.groups
        if groups and groups.kind in EVOLVING:
            bits.u("slice_group_change_cycle",
                   groups.last_cycle(self.picture.sps).bit_length(),
                   self.change_cycle)
        if self.partitioned:
            bits.ue("slice_id", 0)
