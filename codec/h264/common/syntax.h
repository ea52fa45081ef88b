/* SPDX-License-Identifier: GPL-2.0 OR MIT */
/* Code numbers of the syntax, for readers and writers alike. */
#ifndef KAVC_H264_SYNTAX_H
#define KAVC_H264_SYNTAX_H

#define KAVC_H264_MAX_QP 51

/* Table 7-1. */
enum kavc_nal_type {
	KAVC_NAL_SLICE = 1,
	KAVC_NAL_PARTITION_A = 2,
	KAVC_NAL_PARTITION_B = 3,
	KAVC_NAL_PARTITION_C = 4,
	KAVC_NAL_IDR = 5,
	KAVC_NAL_SEI = 6,
	KAVC_NAL_SPS = 7,
	KAVC_NAL_PPS = 8,
	KAVC_NAL_DELIMITER = 9,
	KAVC_NAL_END_OF_SEQUENCE = 10,
	KAVC_NAL_END_OF_STREAM = 11,
	KAVC_NAL_FILLER = 12,
};

/* Table 7-6, modulo 5. */
enum kavc_slice_type {
	KAVC_SLICE_P,
	KAVC_SLICE_B,
	KAVC_SLICE_I,
	KAVC_SLICE_SP,
	KAVC_SLICE_SI,
};

/* Values of profile_idc (A.2). */
enum kavc_profile_idc {
	KAVC_IDC_CAVLC444 = 44,
	KAVC_IDC_BASELINE = 66,
	KAVC_IDC_MAIN = 77,
	KAVC_IDC_EXTENDED = 88,
	KAVC_IDC_HIGH = 100,
	KAVC_IDC_HIGH10 = 110,
	KAVC_IDC_HIGH422 = 122,
	KAVC_IDC_HIGH444 = 244,
};

/* Values of mb_type in an I slice, and where they start in the others. */
#define KAVC_MB_TYPE_I_NXN 0
#define KAVC_MB_TYPE_I_PCM 25
#define KAVC_MB_TYPE_P_8X8_REF0 4
#define KAVC_MB_TYPE_P_INTRA 5
#define KAVC_MB_TYPE_B_8X8 22
#define KAVC_MB_TYPE_B_INTRA 23

static inline int kavc_first_intra_type(enum kavc_slice_type slice)
{
	if (slice == KAVC_SLICE_I)
		return 0;
	return slice == KAVC_SLICE_P ? KAVC_MB_TYPE_P_INTRA :
				       KAVC_MB_TYPE_B_INTRA;
}

/* Payload types of SEI (D.1). */
#define KAVC_SEI_PICTURE_TIMING 1
#define KAVC_SEI_RECOVERY_POINT 6

#endif
