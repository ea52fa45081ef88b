// SPDX-License-Identifier: GPL-2.0
/* The session's state machine. */
#include <kunit/test.h>

#include "driver/state.h"

static void apply_all(struct kavc_state *state, const enum kavc_input *inputs,
		      size_t count)
{
	while (count--)
		kavc_state_apply(state, *inputs++);
}

#define APPLY(state, ...)                                            \
	apply_all(state, (const enum kavc_input[]){ __VA_ARGS__ },   \
		  sizeof((const enum kavc_input[]){ __VA_ARGS__ }) / \
			  sizeof(enum kavc_input))

static struct kavc_state running_encoder(void)
{
	struct kavc_state state = {};

	APPLY(&state, KAVC_OUTPUT_ON, KAVC_CAPTURE_ON);
	return state;
}

static struct kavc_state running_decoder(void)
{
	struct kavc_state state = { .decoding = true };

	APPLY(&state, KAVC_OUTPUT_ON, KAVC_CORE_NEW_SIZE, KAVC_FORMAT_READ,
	      KAVC_CAPTURE_ON);
	return state;
}

static void finish_drain(struct kunit *test, struct kavc_state *state)
{
	KUNIT_ASSERT_TRUE(test, kavc_state_input_ended(state));
	APPLY(state, KAVC_CORE_FLUSHING, KAVC_CORE_DRAINED);
	KUNIT_ASSERT_EQ(test, state->phase, KAVC_PHASE_ENDING_DRAIN);
	APPLY(state, KAVC_LAST_SENT);
	KUNIT_ASSERT_EQ(test, state->phase, KAVC_PHASE_STOPPED);
}

static void drain_takes_only_earlier_buffers(struct kunit *test)
{
	struct kavc_state state = running_encoder();

	KUNIT_ASSERT_EQ(test, kavc_state_stop(&state, 2), 0);
	APPLY(&state, KAVC_BUFFER_USED);
	KUNIT_EXPECT_TRUE(test, kavc_state_takes_input(&state));
	KUNIT_EXPECT_FALSE(test, kavc_state_input_ended(&state));
	APPLY(&state, KAVC_BUFFER_USED);
	KUNIT_EXPECT_FALSE(test, kavc_state_takes_input(&state));
	finish_drain(test, &state);
	KUNIT_EXPECT_FALSE(test, kavc_state_takes_input(&state));
}

static void an_expected_header_stops_nothing(struct kunit *test)
{
	struct kavc_state state = { .decoding = true };

	APPLY(&state, KAVC_CAPTURE_ON, KAVC_OUTPUT_ON, KAVC_CORE_EXPECTED);
	KUNIT_EXPECT_TRUE(test, kavc_state_takes_input(&state));

	/* It counts as the first, so the next size owes a LAST buffer. */
	APPLY(&state, KAVC_CORE_NEW_SIZE);
	KUNIT_EXPECT_EQ(test, state.phase, KAVC_PHASE_ENDING_FORMAT);
}

/* A JPEG decoder drains its core after each buffer. */
static void a_drain_of_the_core_alone_ends_nothing(struct kunit *test)
{
	struct kavc_state state = running_decoder();

	KUNIT_ASSERT_EQ(test, kavc_state_stop(&state, 2), 0);
	APPLY(&state, KAVC_BUFFER_USED, KAVC_CORE_DRAINED);
	KUNIT_EXPECT_TRUE(test, kavc_state_takes_input(&state));
	APPLY(&state, KAVC_BUFFER_USED, KAVC_CORE_DRAINED);
	finish_drain(test, &state);
}

static void commands_are_refused_during_a_drain(struct kunit *test)
{
	struct kavc_state state = running_decoder();

	KUNIT_ASSERT_EQ(test, kavc_state_stop(&state, 0), 0);
	KUNIT_EXPECT_EQ(test, kavc_state_stop(&state, 0), -EBUSY);
	KUNIT_EXPECT_EQ(test, kavc_state_start(&state), -EBUSY);
	APPLY(&state, KAVC_CORE_FLUSHING, KAVC_CORE_DRAINED);
	KUNIT_EXPECT_EQ(test, kavc_state_stop(&state, 0), -EBUSY);
	KUNIT_EXPECT_EQ(test, kavc_state_start(&state), -EBUSY);
	APPLY(&state, KAVC_LAST_SENT);
	KUNIT_EXPECT_EQ(test, kavc_state_stop(&state, 0), 0);
	KUNIT_EXPECT_EQ(test, state.drain, KAVC_DRAIN_NONE);
}

static void three_ways_to_restart(struct kunit *test)
{
	struct kavc_state stopped = running_decoder();
	struct kavc_state state;

	kavc_state_stop(&stopped, 0);
	finish_drain(test, &stopped);

	state = stopped;
	KUNIT_EXPECT_EQ(test, kavc_state_start(&state), 0);
	KUNIT_EXPECT_TRUE(test, kavc_state_takes_input(&state));

	state = stopped;
	APPLY(&state, KAVC_CAPTURE_OFF);
	KUNIT_EXPECT_FALSE(test, kavc_state_takes_input(&state));
	APPLY(&state, KAVC_CAPTURE_ON);
	KUNIT_EXPECT_TRUE(test, kavc_state_takes_input(&state));

	state = stopped;
	APPLY(&state, KAVC_OUTPUT_OFF, KAVC_OUTPUT_ON);
	KUNIT_EXPECT_TRUE(test, kavc_state_takes_input(&state));
}

static void idle_stop_starts_no_drain(struct kunit *test)
{
	struct kavc_state decoder = { .decoding = true };
	struct kavc_state encoder = {};

	KUNIT_EXPECT_EQ(test, kavc_state_stop(&decoder, 1), 0);
	KUNIT_EXPECT_EQ(test, decoder.drain, KAVC_DRAIN_NONE);

	APPLY(&encoder, KAVC_OUTPUT_ON);
	KUNIT_EXPECT_EQ(test, kavc_state_stop(&encoder, 1), 0);
	KUNIT_EXPECT_EQ(test, encoder.drain, KAVC_DRAIN_NONE);
}

static void early_stop_outlasts_the_first_header(struct kunit *test)
{
	struct kavc_state state = { .decoding = true };

	APPLY(&state, KAVC_OUTPUT_ON);
	KUNIT_ASSERT_EQ(test, kavc_state_stop(&state, 1), 0);
	APPLY(&state, KAVC_CORE_NEW_SIZE, KAVC_FORMAT_READ, KAVC_CAPTURE_ON,
	      KAVC_BUFFER_USED);
	finish_drain(test, &state);
}

static void drain_without_a_header_stops_nothing(struct kunit *test)
{
	struct kavc_state state = { .decoding = true };

	APPLY(&state, KAVC_OUTPUT_ON);
	kavc_state_stop(&state, 0);
	APPLY(&state, KAVC_CORE_FLUSHING, KAVC_CORE_DRAINED);
	KUNIT_EXPECT_TRUE(test, kavc_state_takes_input(&state));
}

static void first_header_owes_no_buffer(struct kunit *test)
{
	struct kavc_state state = { .decoding = true };

	APPLY(&state, KAVC_CAPTURE_ON, KAVC_OUTPUT_ON, KAVC_CORE_SAME_SIZE);
	KUNIT_EXPECT_EQ(test, state.phase, KAVC_PHASE_AWAITING_CAPTURE);
	KUNIT_EXPECT_EQ(test, kavc_state_start(&state), 0);
	APPLY(&state, KAVC_CORE_SAME_SIZE);
	KUNIT_EXPECT_EQ(test, state.phase, KAVC_PHASE_CODING);
}

static void capture_of_a_stale_size_does_not_resume(struct kunit *test)
{
	struct kavc_state state = { .decoding = true };

	APPLY(&state, KAVC_OUTPUT_ON, KAVC_FORMAT_READ, KAVC_CORE_NEW_SIZE,
	      KAVC_CAPTURE_ON);
	KUNIT_EXPECT_EQ(test, state.phase, KAVC_PHASE_AWAITING_CAPTURE);
	APPLY(&state, KAVC_FORMAT_READ, KAVC_CAPTURE_OFF, KAVC_CAPTURE_ON);
	KUNIT_EXPECT_EQ(test, state.phase, KAVC_PHASE_CODING);
}

static void drain_outlasts_a_source_change(struct kunit *test)
{
	struct kavc_state state = running_decoder();

	kavc_state_stop(&state, 1);
	APPLY(&state, KAVC_CORE_NEW_SIZE);
	KUNIT_EXPECT_EQ(test, state.phase, KAVC_PHASE_ENDING_FORMAT);
	APPLY(&state, KAVC_LAST_SENT);
	KUNIT_EXPECT_EQ(test, state.phase, KAVC_PHASE_AWAITING_CAPTURE);
	KUNIT_EXPECT_FALSE(test, kavc_state_takes_input(&state));
	APPLY(&state, KAVC_CAPTURE_OFF, KAVC_FORMAT_READ, KAVC_CAPTURE_ON,
	      KAVC_BUFFER_USED);
	finish_drain(test, &state);
}

static void seek_keeps_a_source_change(struct kunit *test)
{
	struct kavc_state state = running_decoder();

	kavc_state_stop(&state, 3);
	APPLY(&state, KAVC_CORE_NEW_SIZE, KAVC_LAST_SENT, KAVC_OUTPUT_OFF,
	      KAVC_OUTPUT_ON);
	KUNIT_EXPECT_EQ(test, state.drain, KAVC_DRAIN_NONE);
	KUNIT_EXPECT_EQ(test, state.phase, KAVC_PHASE_AWAITING_CAPTURE);
}

static void cancelled_drain_ends_unseen(struct kunit *test)
{
	struct kavc_state state = running_decoder();

	kavc_state_stop(&state, 0);
	APPLY(&state, KAVC_CORE_FLUSHING, KAVC_CAPTURE_OFF, KAVC_CAPTURE_ON);
	KUNIT_ASSERT_EQ(test, kavc_state_stop(&state, 1), 0);
	APPLY(&state, KAVC_CORE_DRAINED);
	KUNIT_EXPECT_TRUE(test, kavc_state_takes_input(&state));
	APPLY(&state, KAVC_BUFFER_USED);
	finish_drain(test, &state);
}

static void encoder_drain_ends_when_output_stops(struct kunit *test)
{
	struct kavc_state state = running_encoder();

	kavc_state_stop(&state, 5);
	APPLY(&state, KAVC_OUTPUT_OFF);
	finish_drain(test, &state);
}

static void failure_lasts_until_a_seek(struct kunit *test)
{
	struct kavc_state state = running_decoder();

	APPLY(&state, KAVC_CORE_FAILED, KAVC_CAPTURE_OFF, KAVC_CAPTURE_ON);
	KUNIT_EXPECT_EQ(test, kavc_state_stop(&state, 0), -EIO);
	KUNIT_EXPECT_EQ(test, kavc_state_start(&state), -EIO);
	KUNIT_EXPECT_FALSE(test, kavc_state_takes_input(&state));
	APPLY(&state, KAVC_OUTPUT_OFF, KAVC_OUTPUT_ON);
	KUNIT_EXPECT_TRUE(test, kavc_state_takes_input(&state));
}

static void encoder_failure_lasts_until_output_stops(struct kunit *test)
{
	struct kavc_state state = running_encoder();

	APPLY(&state, KAVC_CORE_FAILED);
	KUNIT_EXPECT_FALSE(test, kavc_state_takes_input(&state));
	APPLY(&state, KAVC_OUTPUT_OFF, KAVC_OUTPUT_ON);
	KUNIT_EXPECT_TRUE(test, kavc_state_takes_input(&state));
}

static void new_stream_announces_its_format_again(struct kunit *test)
{
	struct kavc_state state = running_decoder();

	APPLY(&state, KAVC_OUTPUT_OFF, KAVC_CAPTURE_OFF, KAVC_NEW_STREAM,
	      KAVC_OUTPUT_ON, KAVC_CORE_SAME_SIZE);
	KUNIT_EXPECT_TRUE(test, state.decoding);
	KUNIT_EXPECT_EQ(test, state.phase, KAVC_PHASE_AWAITING_CAPTURE);
}

static void strict_stop_needs_both_queues(struct kunit *test)
{
	struct kavc_state state = { .decoding = true, .strict = true };

	APPLY(&state, KAVC_OUTPUT_ON);
	KUNIT_EXPECT_EQ(test, kavc_state_stop(&state, 1), 0);
	KUNIT_EXPECT_EQ(test, state.drain, KAVC_DRAIN_NONE);
}

static void strict_first_header_ends_a_running_capture(struct kunit *test)
{
	struct kavc_state state = { .decoding = true, .strict = true };

	APPLY(&state, KAVC_CAPTURE_ON, KAVC_OUTPUT_ON, KAVC_CORE_NEW_SIZE);
	KUNIT_EXPECT_EQ(test, state.phase, KAVC_PHASE_ENDING_FORMAT);
	APPLY(&state, KAVC_LAST_SENT, KAVC_CAPTURE_OFF, KAVC_CAPTURE_ON);
	KUNIT_EXPECT_EQ(test, state.phase, KAVC_PHASE_CODING);
}

static void strict_encoder_drain_ends_with_output(struct kunit *test)
{
	struct kavc_state state = running_encoder();

	state.strict = true;
	kavc_state_stop(&state, 5);
	APPLY(&state, KAVC_OUTPUT_OFF);
	KUNIT_EXPECT_EQ(test, state.phase, KAVC_PHASE_ENDING_DRAIN);
}

static void encoder_restarted_before_last_goes_on(struct kunit *test)
{
	struct kavc_state state = running_encoder();

	kavc_state_stop(&state, 1);
	APPLY(&state, KAVC_OUTPUT_OFF, KAVC_OUTPUT_ON, KAVC_CORE_FLUSHING,
	      KAVC_CORE_DRAINED, KAVC_LAST_SENT);
	KUNIT_EXPECT_TRUE(test, kavc_state_takes_input(&state));
	kavc_state_stop(&state, 0);
	finish_drain(test, &state);
}

static void encoder_failure_ends_with_capture_too(struct kunit *test)
{
	struct kavc_state state = running_encoder();

	APPLY(&state, KAVC_OUTPUT_OFF, KAVC_CORE_FAILED, KAVC_CAPTURE_OFF,
	      KAVC_CAPTURE_ON, KAVC_OUTPUT_ON);
	KUNIT_EXPECT_TRUE(test, kavc_state_takes_input(&state));
}

static void strict_wrong_guess_gets_its_last(struct kunit *test)
{
	struct kavc_state state = { .decoding = true, .strict = true };

	APPLY(&state, KAVC_OUTPUT_ON, KAVC_CORE_NEW_SIZE, KAVC_CAPTURE_ON);
	KUNIT_EXPECT_EQ(test, state.phase, KAVC_PHASE_ENDING_FORMAT);
}

static void end_mark_leaves_a_later_stop_alone(struct kunit *test)
{
	struct kavc_state state = running_decoder();

	kavc_state_stop(&state, 1);
	APPLY(&state, KAVC_CORE_ENDED);
	KUNIT_EXPECT_TRUE(test, kavc_state_takes_input(&state));
	APPLY(&state, KAVC_BUFFER_USED);
	finish_drain(test, &state);
}

static struct kunit_case cases[] = {
	KUNIT_CASE(drain_takes_only_earlier_buffers),
	KUNIT_CASE(an_expected_header_stops_nothing),
	KUNIT_CASE(a_drain_of_the_core_alone_ends_nothing),
	KUNIT_CASE(commands_are_refused_during_a_drain),
	KUNIT_CASE(three_ways_to_restart),
	KUNIT_CASE(idle_stop_starts_no_drain),
	KUNIT_CASE(early_stop_outlasts_the_first_header),
	KUNIT_CASE(drain_without_a_header_stops_nothing),
	KUNIT_CASE(first_header_owes_no_buffer),
	KUNIT_CASE(capture_of_a_stale_size_does_not_resume),
	KUNIT_CASE(drain_outlasts_a_source_change),
	KUNIT_CASE(seek_keeps_a_source_change),
	KUNIT_CASE(cancelled_drain_ends_unseen),
	KUNIT_CASE(encoder_drain_ends_when_output_stops),
	KUNIT_CASE(failure_lasts_until_a_seek),
	KUNIT_CASE(encoder_failure_lasts_until_output_stops),
	KUNIT_CASE(new_stream_announces_its_format_again),
	KUNIT_CASE(strict_stop_needs_both_queues),
	KUNIT_CASE(strict_first_header_ends_a_running_capture),
	KUNIT_CASE(strict_encoder_drain_ends_with_output),
	KUNIT_CASE(encoder_restarted_before_last_goes_on),
	KUNIT_CASE(encoder_failure_ends_with_capture_too),
	KUNIT_CASE(strict_wrong_guess_gets_its_last),
	KUNIT_CASE(end_mark_leaves_a_later_stop_alone),
	{},
};

static struct kunit_suite state_suite = {
	.name = "kavc-state",
	.test_cases = cases,
};

kunit_test_suite(state_suite);
