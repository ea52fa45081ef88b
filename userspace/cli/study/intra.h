/* SPDX-License-Identifier: GPL-2.0 */
/* Prediction within a QCIF plane: DPCM, and the modes of H.264 and HEVC. */
#ifndef KAVC_STUDY_INTRA_H
#define KAVC_STUDY_INTRA_H

#include "clip.h"

#define KAVC_INTRA_MAX_SIDE 16
#define KAVC_HEVC_MODES 35

/**
 * struct kavc_edge - the samples around a block
 * @side: of the block: 4, 8 or 16
 * @samples: one path, up the left from twice @side down, over the corner in the
 *	middle of the array, and along the top for twice @side
 */
struct kavc_edge {
	int side;
	u8 samples[4 * KAVC_INTRA_MAX_SIDE + 1];
};

/*
 * Blocks come in zigzag order within macroblocks in raster order. A sample that
 * is outside or yet to come is replaced as in H.265, 8.4.4.2.2.
 */
struct kavc_edge kavc_edge_of(const u8 *plane, int x, int y, int side);

/* Each fills @side lines of @side samples. H.264 has nine modes, or four at 16. */
void kavc_predict_h264(u8 *block, const struct kavc_edge *edge, int mode);
void kavc_predict_hevc(u8 *block, const struct kavc_edge *edge, int mode);

enum kavc_dpcm_kind {
	KAVC_DPCM_PREVIOUS,
	/* Three samples of the same line. */
	KAVC_DPCM_LINE,
	/* The samples to the west, north-west, north and north-east. */
	KAVC_DPCM_PLANE,
};

#define KAVC_DPCM_TAPS 4

/* The other taps are weighted by how far they lie from the previous sample. */
struct kavc_dpcm {
	enum kavc_dpcm_kind kind;
	double weights[KAVC_DPCM_TAPS - 1];
};

/* With the least squared error over the clip's stills. */
struct kavc_dpcm kavc_dpcm_fit(enum kavc_dpcm_kind kind,
			       const struct kavc_clip *clip);

int kavc_dpcm_predict(const struct kavc_dpcm *dpcm, const u8 *plane, int x,
		      int y);

#endif
