/* SPDX-License-Identifier: GPL-2.0 */
/* Tells what an input holds from its first bytes, never from its name. */
#ifndef KAVC_CLI_CONTENT_H
#define KAVC_CLI_CONTENT_H

#include "container.h"
#include "input.h"
#include "sniff.h"

enum kavc_content_kind {
	KAVC_CONTENT_RAW,
	KAVC_CONTENT_Y4M,
	KAVC_CONTENT_CODED,
};

/**
 * struct kavc_content - what an input holds
 * @kind: frames of which sort
 * @container: around a coded stream, or NULL
 * @scent: the format of a bare stream; all zero if it shows none
 */
struct kavc_content {
	enum kavc_content_kind kind;
	const struct kavc_container *container;
	struct kavc_scent scent;
};

/**
 * enum kavc_expectation - what to take an input for if it has no clear mark
 * @KAVC_EXPECT_CODED: a bare stream, which may begin anywhere
 * @KAVC_EXPECT_NAMED: one whose format the user has named, so it is not sought
 * @KAVC_EXPECT_RAW: raw frames, whose samples can resemble a weak mark
 * @KAVC_EXPECT_NOTHING: look well ahead for a stream's header; else raw frames
 */
enum kavc_expectation {
	KAVC_EXPECT_CODED,
	KAVC_EXPECT_NAMED,
	KAVC_EXPECT_RAW,
	KAVC_EXPECT_NOTHING,
};

/* Reads ahead, and takes nothing. Refuses a format that is known to be foreign. */
int kavc_recognise(struct kavc_input *input, enum kavc_expectation expected,
		   struct kavc_content *content);

#endif
