/* SPDX-License-Identifier: GPL-2.0 */
/*
 * What the generator's parts share. They use the core's tables and none of its
 * logic, so that the two do not share a misreading of the standard.
 */
#ifndef KAVC_GENERATOR_STATE_H
#define KAVC_GENERATOR_STATE_H

#include "codec/h264/common/cabac_tables.h"
#include "userspace/fuzz/generator/generator.h"

#define MAX_UNIT_BYTES (1 << 18)
/* A count that is false is honoured up to here: past any array's length. */
#define MAX_REPEATS 300
#define MAX_FRAMES 16
#define PPS_COUNT 3
/* How many macroblocks, or pairs, a slice may have beyond the picture. */
#define MAX_OVERRUN 4

enum {
	BASELINE = 66,
	MAIN = 77,
	EXTENDED = 88,
	HIGH = 100
};

enum {
	SLICE_P,
	SLICE_B,
	SLICE_I
};

enum {
	FRAME,
	TOP_FIELD,
	BOTTOM_FIELD
};

enum nal_type {
	NAL_SLICE = 1,
	NAL_IDR = 5,
	NAL_SEI,
	NAL_SPS,
	NAL_PPS,
	NAL_DELIMITER,
	NAL_END_OF_SEQUENCE,
	NAL_END_OF_STREAM,
	NAL_FILLER,
};

/* The kinds of element in slice data that may be given illegal values. */
enum element {
	MB_TYPE,
	SKIP_RUN,
	INTRA_MODE,
	REF_IDX,
	MVD,
	CBP,
	QP_DELTA,
	LEVEL,
	RUN,
	ELEMENTS,
};

struct choices {
	const u8 *rest, *record;
	size_t rest_size, record_size;
	u64 random;
	/* Scales the chance of each oddity; zero in a legal stream. */
	int wildness;
	/* Counts down the header's elements to the one that is false. */
	int victim;
};

struct writer {
	u8 *stream;
	size_t size;
	u32 bits;
	u8 unit[MAX_UNIT_BYTES];
};

struct cabac {
	u32 low, range, outstanding;
	bool first_bit;
	u8 states[KAVC_CABAC_CONTEXTS];
};

struct sps {
	u32 id;
	int profile;
	bool monochrome, matrices;
	int frame_num_bits, poc_type, poc_lsb_bits;
	bool poc_deltas;
	int non_ref_offset, bottom_offset, cycle_length, cycle[4];
	int max_refs;
	bool gaps;
	/* In macroblocks; the height is that of a field if interlaced. */
	int width, map_height;
	bool interlaced, mbaff, direct_8x8;
	/* The length of each delay in a picture timing SEI, or zero. */
	int delay_bits;
	bool pic_struct;
};

struct slice_groups {
	int count, type;
	u32 run[8], top_left[8], bottom_right[8];
	bool reverse;
	u32 rate;
	u8 ids[GENERATOR_MAX_MBS];
};

struct pps {
	u32 id;
	bool cabac, bottom_order;
	struct slice_groups groups;
	int refs[2];
	bool weighted;
	int bipred_idc, qp;
	bool filter_control, constrained_intra, redundant, transform8, matrices;
};

struct reference {
	u32 frame_num;
	/* Negative for a short-term frame. */
	int long_index;
	/* It stands for a gap in frame_num. */
	bool missing;
};

/* Frames are marked whole, so that a field needs no state of its own. */
struct references {
	struct reference frames[MAX_FRAMES + 1];
	int count, long_limit;
	/* Temporal direct prediction can find whatever any of them used. */
	bool intact;
};

struct picture {
	const struct pps *pps;
	bool idr, second_field, mbaff, resets;
	int ref_idc, structure, slice_type;
	u32 idr_pic_id, frame_num, change_cycle;
	/* Of the picture, and of a frame's bottom field from its top field. */
	int order, bottom_delta;
	/* In macroblocks, or in pairs if mbaff. */
	int units;
	u8 groups[GENERATOR_MAX_MBS];
	/* Each slice repeats dec_ref_pic_marking(), here as its codeNums. */
	bool no_output, long_term;
	u32 mmco[MAX_REPEATS];
	int mmco_count;
};

struct slice {
	u32 id;
	int type, first, count, refs[2], qp, cabac_set;
	bool qp_changed;
	u32 skip_run;
	/* Chances in 256. */
	int skips, intras, fields, coded, faults;
	int max_mvd, max_coefs;
	enum element victim;
};

/* Blocks are in raster order, four to a row. */
struct mb {
	u32 slice;
	bool field, skip, direct, intra, nxn, transform8;
	u8 cbp, chroma_mode;
	bool dc_coded[3];
	u8 totals[3][16], modes[16], refs[2][16], mvds[2][2][16];
};

/* The macroblock is NULL if it is not available. */
struct block {
	const struct mb *mb;
	int index;
};

struct generator {
	enum generator_mode mode;
	struct choices choices;
	struct cabac cabac;
	struct sps sps;
	struct pps pps[PPS_COUNT];
	struct references refs;
	struct picture picture;
	struct slice slice;
	/* The highest order count, and the unused ones below it as bits. */
	int top_order, free_orders, ref_order;
	u32 prev_ref_frame_num;
	int mbs_written, address;
	struct mb *mb, mbs[GENERATOR_MAX_MBS + 2 * MAX_OVERRUN];
	struct writer writer;
};

/* choices.c */
void next_record(struct generator *gen);
u32 pick(struct generator *gen, u32 count);
int between(struct generator *gen, int low, int high);
int skewed(struct generator *gen, int max);
bool chance(struct generator *gen, int in_256);
bool oddity(struct generator *gen, int rarity);
bool falsify(struct generator *gen, enum element element);
u32 edge_value(struct generator *gen, u32 max);
s64 signed_edge_value(struct generator *gen, int low, int high);

/* writer.c */
void begin_unit(struct generator *gen, int ref_idc, int type);
void end_unit(struct generator *gen);
void put_bits(struct generator *gen, int count, u64 value);
bool put_flag(struct generator *gen, bool flag);
void put_ue(struct generator *gen, u64 value);
void put_se(struct generator *gen, s64 value);
void put_alignment(struct generator *gen, bool bit);
void put_trailing_bits(struct generator *gen);
bool any_flag(struct generator *gen, int in_256);
u32 header_bits(struct generator *gen, int count, u32 value);
u32 header_ue(struct generator *gen, u32 value, u32 max);
int header_se(struct generator *gen, int value, int low, int high);
u32 any_ue(struct generator *gen, u32 max);
int any_se(struct generator *gen, int low, int high);

/* cabac.c */
void cabac_start_slice(struct generator *gen);
void cabac_start(struct generator *gen);
bool put_bin(struct generator *gen, int context, bool bin);
void put_bypass(struct generator *gen, bool bin);
void put_terminate(struct generator *gen, bool bin);
void put_unary(struct generator *gen, u32 value, u32 max, int first, int second,
	       int last);
void put_escape(struct generator *gen, u64 value, int order);

/* cavlc.c */
void put_cavlc_block(struct generator *gen, const int *levels, int size,
		     int nc);

/* parameter_sets.c and vui.c */
void write_sps(struct generator *gen, struct sps *sps);
void write_pps(struct generator *gen, struct pps *pps, u32 id);
void write_vui(struct generator *gen, struct sps *sps);
void write_sei(struct generator *gen);

/* slice_groups.c */
void write_slice_groups(struct generator *gen, struct slice_groups *groups);
u32 last_change_cycle(const struct generator *gen);
void map_slice_groups(struct generator *gen);
int next_unit(const struct picture *picture, int unit);

/* references.c */
int usable_references(const struct generator *gen);
bool has_missing_frames(const struct generator *gen);
void skip_frame_nums(struct generator *gen);
void write_modification(struct generator *gen, int count);
void plan_marking(struct generator *gen, struct references *after);
void write_marking(struct generator *gen);

/* slice_header.c and slice_data.c */
void write_slice_header(struct generator *gen, int redundant_pic_cnt);
void write_slice_data(struct generator *gen);

/* neighbours.c */
const struct mb *neighbour_unit(const struct generator *gen, int dx, int dy);
struct block locate(const struct generator *gen, int x, int y, int size);

/* macroblock.c, intra.c, inter.c and residual.c */
void write_macroblock(struct generator *gen);
void write_cbp(struct generator *gen);
void write_transform_size(struct generator *gen);
void write_intra(struct generator *gen);
void put_intra_prefix(struct generator *gen);
void write_inter(struct generator *gen);
void write_residual(struct generator *gen);

/* Unlike min_t(), it evaluates @value once. */
static inline u32 at_most(u32 value, u32 max)
{
	return value < max ? value : max;
}

static inline bool is_wild(const struct generator *gen)
{
	return gen->mode == GENERATE_WILD;
}

static inline bool for_ffmpeg(const struct generator *gen)
{
	return gen->mode == GENERATE_COMMON;
}

static inline bool uses_cabac(const struct generator *gen)
{
	return gen->picture.pps->cabac;
}

static inline bool has_matrices(const struct generator *gen)
{
	return gen->sps.matrices || gen->picture.pps->matrices;
}

/* Above this a level of one may overflow the transform (8.5.12.1). */
static inline int max_qp(const struct generator *gen)
{
	return has_matrices(gen) && !is_wild(gen) ? 41 : 51;
}

static inline struct block left_of(const struct generator *gen, int block)
{
	return locate(gen, block % 4 * 4 - 1, block / 4 * 4, 16);
}

static inline struct block top_of(const struct generator *gen, int block)
{
	return locate(gen, block % 4 * 4, block / 4 * 4 - 1, 16);
}

/* From luma4x4BlkIdx to raster order (6.4.3). */
static inline int raster_block(int nth)
{
	return (nth & 9) | (nth & 2) << 1 | (nth & 4) >> 1;
}

static inline void fill_blocks(u8 *blocks, int first, int width, int height,
			       int value)
{
	while (height--)
		memset(blocks + first + 4 * height, value, width);
}

#endif
