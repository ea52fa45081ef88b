/* SPDX-License-Identifier: GPL-2.0 OR MIT */
/*
 * Chooses each picture's quantiser, on H.264's scale, from the sizes of the
 * pictures before it. It never asks for a picture to be dropped.
 */
#ifndef KAVC_CORE_RATE_CONTROL_H
#define KAVC_CORE_RATE_CONTROL_H

#include "codec/core/base.h"
#include "codec/include/encoder.h"

/* Starts out zeroed. Arrays are indexed by whether a picture is a key one. */
struct kavc_rate_control {
	enum kavc_rate_mode mode;
	int fixed_qp[2];
	int qp_min;
	int qp_max;
	u32 gop;
	u32 pixels;
	/* A picture's share of the bitrate, in bits. */
	s64 budget;
	/* The pictures over which a debt is paid off: about a second's. */
	int horizon;
	/* Bits spent beyond the budgets so far. */
	s64 debt;
	/* Running means of bits times the QP's weight; 0 while unknown. */
	u64 complexity[2];
	/* The last choice for a P picture, if it is fit to go on from. */
	int base_qp;
	bool settled;
};

/* Before the first picture, and between pictures. @params are valid. */
void kavc_rate_configure(struct kavc_rate_control *rate,
			 const struct kavc_encoder_params *params);

int kavc_rate_choose_qp(struct kavc_rate_control *rate, bool key);

/* Learns from a picture that took @bits, fewer than 2^28. */
void kavc_rate_account(struct kavc_rate_control *rate, bool key, int qp,
		       u32 bits);

#endif
