// SPDX-License-Identifier: GPL-2.0
/* The arithmetic encoder against the bit-serial procedure of 9.3.4. */
#include "codec/h264/enc/cabac_engine.h"
#include "kunit/codec/harness.h"

#define CONTEXTS 8
#define MAX_STEPS 600
/* A step is at most sixteen bits. */
#define MAX_BYTES (2 * MAX_STEPS + 16)

struct model {
	u32 low;
	u32 range;
	int outstanding;
	/* It starts at -1, since the first bit is left out. */
	int written;
	u8 index[CONTEXTS];
	u8 mps[CONTEXTS];
	u8 bytes[MAX_BYTES];
};

struct bench {
	struct kavc_cabac_writer cabac;
	struct model model;
	u8 bytes[MAX_BYTES];
	/* Runs of over three words that ended with a carry [1], and without. */
	int long_runs[2];
	u64 seed;
};

static void write_bit(struct model *m, bool bit)
{
	if (m->written >= 0)
		m->bytes[m->written / 8] |= bit << (7 - m->written % 8);
	m->written++;
}

static void put_bit(struct bench *b, bool bit)
{
	struct model *m = &b->model;

	b->long_runs[bit] += m->outstanding > 96;
	write_bit(m, bit);
	for (; m->outstanding; m->outstanding--)
		write_bit(m, !bit);
}

/* One step of RenormE, or with twice the @quarter, of EncodeBypass. */
static void settle_bit(struct bench *b, u32 quarter)
{
	struct model *m = &b->model;

	if (m->low < quarter) {
		put_bit(b, 0);
	} else if (m->low >= 2 * quarter) {
		m->low -= 2 * quarter;
		put_bit(b, 1);
	} else {
		m->low -= quarter;
		m->outstanding++;
	}
}

static void renormalise(struct bench *b)
{
	for (; b->model.range < 256; b->model.range *= 2) {
		settle_bit(b, 256);
		b->model.low *= 2;
	}
}

/* To @straddle is to keep the middle in the interval, so that no bit settles. */
static void put_decision(struct bench *b, int context, bool straddle)
{
	struct model *m = &b->model;
	u32 lps = kavc_h264_range_lps[m->index[context]][m->range >> 6 & 3];
	bool unlikely_bin = straddle ? m->low + m->range - lps <= 512 :
				       kavc_test_one_in(&b->seed, 2 << context);

	kavc_cabac_put(&b->cabac, &b->cabac.interval, context,
		       m->mps[context] ^ unlikely_bin);
	m->range -= lps;
	if (unlikely_bin) {
		m->low += m->range;
		m->range = lps;
		m->mps[context] ^= !m->index[context];
		m->index[context] = kavc_h264_next_after_lps[m->index[context]];
	} else {
		m->index[context] += m->index[context] < 62;
	}
	renormalise(b);
}

static void put_bypass(struct bench *b, int count, bool straddle)
{
	struct model *m = &b->model;
	u32 bins = 0;
	int i;

	for (i = 0; i < count; i++) {
		bool bin = straddle ? 2 * m->low + m->range <= 1024 :
				      kavc_test_one_in(&b->seed, 2);

		m->low = 2 * m->low + (bin ? m->range : 0);
		settle_bit(b, 512);
		bins = 2 * bins + bin;
	}
	kavc_cabac_put_bypass(&b->cabac, &b->cabac.interval, count, bins);
}

static void put_step(struct bench *b, bool straddle)
{
	int kind = kavc_test_draw(&b->seed, 0, CONTEXTS + 2);

	if (kind < CONTEXTS) {
		put_decision(b, kind, straddle);
	} else if (kind > CONTEXTS) {
		put_bypass(b, kavc_test_draw_extreme(&b->seed, 1, 16),
			   straddle);
	} else {
		kavc_cabac_go_on(&b->cabac);
		b->model.range -= 2;
		renormalise(b);
	}
}

static void begin(struct bench *b)
{
	struct model *m = &b->model;
	int i;

	memset(m, 0, sizeof(*m));
	m->range = 510;
	m->written = -1;
	kavc_test_noise(&b->seed, b->bytes, sizeof(b->bytes));
	kavc_cabac_begin(&b->cabac, b->bytes);
	for (i = 0; i < CONTEXTS; i++) {
		m->index[i] = kavc_test_draw_extreme(&b->seed, 0, 62);
		m->mps[i] = kavc_test_draw(&b->seed, 0, 1);
		b->cabac.states[i] = 2 * m->index[i] + m->mps[i];
	}
}

/* EncodeTerminate of a one, and EncodeFlush. Returns the bytes. */
static int flush_model(struct bench *b)
{
	struct model *m = &b->model;

	m->low += m->range - 2;
	m->range = 2;
	renormalise(b);
	put_bit(b, m->low >> 9 & 1);
	write_bit(m, m->low >> 8 & 1);
	write_bit(m, 1);
	return DIV_ROUND_UP(m->written, 8);
}

static void it_writes_the_same_bytes(struct kunit *test)
{
	struct bench *b = kavc_test_alloc(test, sizeof(*b));
	int round, steps, size;

	kavc_cabac_init_steps(&b->cabac);
	for (round = 0; round < 1500; round++) {
		bool straddle = round & 1;

		begin(b);
		for (steps = round % MAX_STEPS; steps; steps--) {
			straddle ^= kavc_test_one_in(&b->seed,
						     straddle ? 100 : 20);
			put_step(b, straddle);
			KUNIT_ASSERT_EQ(test,
					kavc_cabac_bits(&b->cabac, b->bytes),
					b->model.written + 1 +
						b->model.outstanding);
		}
		size = flush_model(b);
		KUNIT_ASSERT_EQ(test, kavc_cabac_end(&b->cabac) - b->bytes,
				size);
		KAVC_ASSERT_SAME(test, b->bytes, b->model.bytes, size,
				 "round %d", round);
	}
	KUNIT_EXPECT_GT(test, b->long_runs[0], 100);
	KUNIT_EXPECT_GT(test, b->long_runs[1], 100);
}

static struct kunit_case cases[] = {
	KUNIT_CASE(it_writes_the_same_bytes),
	{},
};

static struct kunit_suite cabac_engine_suite = {
	.name = "kavc-cabac-engine",
	.test_cases = cases,
};

kunit_test_suite(cabac_engine_suite);
