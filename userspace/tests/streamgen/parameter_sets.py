# SPDX-License-Identifier: GPL-2.0
"""Sequence and picture parameter sets (7.3.2.1, 7.3.2.2, E.1.1)."""
from dataclasses import dataclass

from .bits import PPS, SPS, Bits
from .slice_groups import SliceGroups

BASELINE, MAIN, SCALABLE, EXTENDED, HIGH, MULTIVIEW = 66, 77, 83, 88, 100, 118


@dataclass
class Sps:
    id: int = 0
    profile: int = MAIN
    level: int = 30
    width_mbs: int = 5
    height_mbs: int = 4
    interlaced: bool = False
    max_refs: int = 3
    log2_frame_num: int = 4
    gaps: bool = False
    poc_type: int = 0
    log2_poc_lsb: int = 6
    # POC type 1.
    always_zero: bool = False
    non_ref_offset: int = -2
    bottom_offset: int = 1
    cycle: tuple = (4, 8, 6)
    # In samples: left, right, top, bottom.
    crop: tuple = (0, 0, 0, 0)
    # Scaling lists by their index, in scan order; () asks for the default.
    matrices: dict | None = None
    # There is a VUI unless this is None.
    reorder: int | None = 0
    dpb_frames: int | None = None
    hrd: bool = False

    @property
    def size(self):
        left, right, top, bottom = self.crop
        return (16 * self.width_mbs - left - right,
                16 * self.height_mbs - top - bottom)

    @property
    def map_rows(self):
        return self.height_mbs >> self.interlaced

    def unit(self, false=None):
        return self.write(Bits(false)).unit(SPS, 3)

    def write(self, bits):
        bits.u("profile_idc", 8, self.profile)
        bits.u("constraint_set_flags", 8, 0)
        bits.u("level_idc", 8, self.level)
        bits.ue("seq_parameter_set_id", self.id)
        if self.profile not in (BASELINE, MAIN, EXTENDED):
            bits.ue("chroma_format_idc", 1)
            bits.ue("bit_depth_luma_minus8", 0)
            bits.ue("bit_depth_chroma_minus8", 0)
            bits.flag("qpprime_y_zero_transform_bypass_flag", 0)
            write_matrices(bits, self.matrices, 8)
        bits.ue("log2_max_frame_num_minus4", self.log2_frame_num - 4)
        self.write_order(bits)
        bits.ue("max_num_ref_frames", self.max_refs)
        bits.flag("gaps_in_frame_num_value_allowed_flag", self.gaps)
        bits.ue("pic_width_in_mbs_minus1", self.width_mbs - 1)
        bits.ue("pic_height_in_map_units_minus1", self.map_rows - 1)
        if not bits.flag("frame_mbs_only_flag", not self.interlaced):
            bits.flag("mb_adaptive_frame_field_flag", 0)
        bits.flag("direct_8x8_inference_flag", 1)
        if bits.flag("frame_cropping_flag", any(self.crop)):
            lines = 2 << self.interlaced
            for side, samples, step in zip(("left", "right", "top", "bottom"),
                                           self.crop, (2, 2, lines, lines)):
                bits.ue(f"frame_crop_{side}_offset", samples // step)
        if bits.flag("vui_parameters_present_flag", self.reorder is not None):
            self.write_vui(bits)
        return bits

    def write_order(self, bits):
        bits.ue("pic_order_cnt_type", self.poc_type)
        if self.poc_type == 0:
            bits.ue("log2_max_pic_order_cnt_lsb_minus4", self.log2_poc_lsb - 4)
        elif self.poc_type == 1:
            bits.flag("delta_pic_order_always_zero_flag", self.always_zero)
            bits.se("offset_for_non_ref_pic", self.non_ref_offset)
            bits.se("offset_for_top_to_bottom_field", self.bottom_offset)
            bits.ue("num_ref_frames_in_pic_order_cnt_cycle", len(self.cycle))
            for offset in self.cycle:
                bits.se("offset_for_ref_frame", offset)

    def write_vui(self, bits):
        for part in ("aspect_ratio_info", "overscan_info", "video_signal_type",
                     "chroma_loc_info", "timing_info"):
            bits.flag(f"{part}_present_flag", 0)
        if bits.flag("nal_hrd_parameters_present_flag", self.hrd):
            bits.ue("cpb_cnt_minus1", 0)
            bits.u("scales", 8, 0)
            bits.ue("bit_rate_value_minus1", 9999)
            bits.ue("cpb_size_value_minus1", 9999)
            bits.flag("cbr_flag", 0)
            bits.u("delay_lengths", 20, 0xbdef8)
        bits.flag("vcl_hrd_parameters_present_flag", 0)
        if self.hrd:
            bits.flag("low_delay_hrd_flag", 0)
        bits.flag("pic_struct_present_flag", 0)
        bits.flag("bitstream_restriction_flag", 1)
        bits.flag("motion_vectors_over_pic_boundaries_flag", 1)
        bits.ue("max_bytes_per_pic_denom", 0)
        bits.ue("max_bits_per_mb_denom", 0)
        bits.ue("log2_max_mv_length_horizontal", 15)
        bits.ue("log2_max_mv_length_vertical", 15)
        bits.ue("max_num_reorder_frames", self.reorder)
        bits.ue("max_dec_frame_buffering",
                self.dpb_frames or self.max_refs + self.reorder)


@dataclass
class Pps:
    id: int = 0
    sps_id: int = 0
    bottom_order: bool = False
    groups: SliceGroups | None = None
    default_refs: tuple = (1, 1)
    weighted: bool = False
    bipred_idc: int = 0
    qp: int = 26
    chroma_offset: int = 0
    filter_control: bool = True
    constrained_intra: bool = False
    redundant: bool = False
    # These two need High profile.
    cr_offset: int | None = None
    matrices: dict | None = None

    def unit(self, false=None):
        bits = Bits(false)
        bits.ue("pic_parameter_set_id", self.id)
        bits.ue("seq_parameter_set_id", self.sps_id)
        bits.flag("entropy_coding_mode_flag", 0)
        bits.flag("bottom_field_pic_order_in_frame_present_flag",
                  self.bottom_order)
        bits.ue("num_slice_groups_minus1",
                self.groups.count - 1 if self.groups else 0)
        if self.groups:
            self.groups.write(bits)
        for index, count in enumerate(self.default_refs):
            bits.ue(f"num_ref_idx_l{index}_default_active_minus1", count - 1)
        bits.flag("weighted_pred_flag", self.weighted)
        bits.u("weighted_bipred_idc", 2, self.bipred_idc)
        bits.se("pic_init_qp_minus26", self.qp - 26)
        bits.se("pic_init_qs_minus26", 0)
        bits.se("chroma_qp_index_offset", self.chroma_offset)
        bits.flag("deblocking_filter_control_present_flag",
                  self.filter_control)
        bits.flag("constrained_intra_pred_flag", self.constrained_intra)
        bits.flag("redundant_pic_cnt_present_flag", self.redundant)
        if self.cr_offset is not None:
            bits.flag("transform_8x8_mode_flag", 0)
            write_matrices(bits, self.matrices, 6)
            bits.se("second_chroma_qp_index_offset", self.cr_offset)
        return bits.unit(PPS, 3)


def write_matrices(bits, matrices, count):
    """A list shorter than its block ends early, repeating its last weight."""
    if not bits.flag("scaling_matrix_present_flag", matrices is not None):
        return
    for index in range(count):
        if not bits.flag("scaling_list_present_flag", index in matrices):
            continue
        last = 8
        for weight in (*matrices[index], 0)[:16 if index < 6 else 64]:
            bits.se("delta_scale", (weight - last + 128) % 256 - 128)
            last = weight
