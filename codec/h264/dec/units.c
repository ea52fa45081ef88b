// SPDX-License-Identifier: GPL-2.0 OR MIT
/* Acts on each kind of NAL unit, and gives slices to the workers. */
#include "codec/h264/dec/context.h"

#define FORBIDDEN_BIT 0x80

/*
 * Slices of a picture run side by side only where each is fenced in by the
 * next one's start, as in any sound stream without slice groups or arbitrary
 * order. Others take turns, so no two ever write one macroblock at once.
 */
bool kavc_release_slice(struct kavc_h264_decoder *decoder, int limit)
{
	struct kavc_current *current = &decoder->stream.current;
	struct kavc_slice *slice = current->held;
	struct kavc_dec_picture *picture = current->picture;
	bool fenced, blocked, late;

	if (!slice)
		return true;
	fenced = !picture->has_groups &&
		 (int)slice->tag.id >= current->free_from;

	kavc_lock(decoder->scheduler.host);
	blocked = !fenced && picture->state.slices_running;
	late = picture->state.finished;
	if (!blocked) {
		slice->state = late ? KAVC_SLICE_IDLE : KAVC_SLICE_RUNNING;
		picture->state.slices_running += !late;
	}
	kavc_unlock(decoder->scheduler.host);
	if (blocked)
		return false;

	current->held = NULL;
	if (late) {
		kavc_note_damage(decoder,
				 "a slice repeats part of its picture");
		return true;
	}
	if (fenced && limit > (int)slice->tag.id)
		slice->limit = kavc_min(limit, picture->units);
	current->free_from = slice->limit;
	kavc_slice_submit(slice);
	return true;
}

/* Returns NULL if all are in use, or with an error set. */
static struct kavc_slice *idle_slice(struct kavc_h264_decoder *decoder)
{
	struct kavc_host *host = decoder->scheduler.host;
	u32 i = 0;

	kavc_lock(host);
	while (i < decoder->max_slices && decoder->slices[i] &&
	       decoder->slices[i]->state != KAVC_SLICE_IDLE)
		i++;
	kavc_unlock(host);

	if (i == decoder->max_slices)
		return NULL;
	if (!decoder->slices[i])
		decoder->slices[i] = kavc_slice_alloc(host, &decoder->cavlc);
	if (!decoder->slices[i])
		kavc_note_no_memory(decoder);
	return decoder->slices[i];
}

/* 7.4.1.2.4, but one picture's slices may name different PPSs. */
static bool starts_picture(const struct kavc_h264_decoder *decoder)
{
	const struct kavc_current *current = &decoder->stream.current;
	const struct kavc_slice_header *header = &decoder->header;

	if (!current->joinable ||
	    memcmp(&header->id, &current->id, sizeof(header->id)) ||
	    memcmp(header->sps, &decoder->sps, sizeof(decoder->sps)))
		return true;
	/* Files that were simply joined repeat an idr_pic_id. */
	return header->first_mb_in_slice == current->first_unit &&
	       (header->id.idr || header->pps->id != current->pps_id);
}

static bool add_slice(struct kavc_h264_decoder *decoder, bool whole)
{
	struct kavc_stream *stream = &decoder->stream;
	struct kavc_current *current = &stream->current;
	struct kavc_input *input = &decoder->input;
	const struct kavc_slice_header *header = &decoder->header;
	bool first = starts_picture(decoder);
	struct kavc_slice *slice;

	if (!first && !current->picture) {
		kavc_note_damage(decoder,
				 "a slice repeats part of its picture");
		return true;
	}
	if (first ? !kavc_close_picture(decoder) :
		    !kavc_release_slice(decoder, header->first_mb_in_slice))
		return false;
	slice = idle_slice(decoder);
	if (!slice || (first && !kavc_start_picture(decoder)))
		return stream->error;
	if (kavc_slice_setup(slice, current->picture, header, &stream->dpb,
			     &decoder->setup)) {
		kavc_note_no_memory(decoder);
		return true;
	}

	swap(slice->nal, input->nal);
	input->nal.size = 0;
	input->header_ready = false;
	input->open_slice = whole ? NULL : slice;
	slice->open = !whole;
	slice->state = KAVC_SLICE_HELD;
	current->held = slice;
	return true;
}

/* Only the Extended profile has these tools; elsewhere they are damage. */
static void refuse_tool(struct kavc_h264_decoder *decoder, const char *tool,
			const char *damage)
{
	if (decoder->header.sps->profile_idc != KAVC_IDC_EXTENDED)
		kavc_note_damage(decoder, damage);
	else
		decoder->stream.error =
			kavc_fail(&decoder->failure, -EOPNOTSUPP,
				  "%s (Extended profile) are not supported",
				  tool);
}

/* Returns whether the unit is a slice to decode. */
static bool read_slice_header(struct kavc_h264_decoder *decoder, bool whole)
{
	struct kavc_slice_header *header = &decoder->header;
	const struct kavc_nal *nal = &decoder->input.nal;
	enum kavc_header_result result =
		kavc_parse_slice_header(header, nal, &decoder->sets,
					&decoder->config);

	if (result == KAVC_HEADER_UNSUPPORTED)
		decoder->stream.error = kavc_check_sps(header->sps,
						       &decoder->config,
						       &decoder->failure);
	else if (result == KAVC_HEADER_NO_PARAMS)
		kavc_note_damage(decoder,
				 "a slice comes without its parameter sets");
	else if (header->sps && kavc_nal_type(nal) == KAVC_NAL_PARTITION_A)
		refuse_tool(
			decoder, "data partitions",
			"there are data partitions, which the profile does not allow");
	else if (result == KAVC_HEADER_SWITCHING)
		refuse_tool(
			decoder, "SP and SI slices",
			"there are SP or SI slices, which the profile does not allow");
	else if (result == KAVC_HEADER_OK)
		/* A decoder may ignore redundant pictures (7.4.3). */
		return !header->redundant;
	else if (whole)
		kavc_note_damage(decoder, "a slice header is corrupt");
	return false;
}

static void take_sps(struct kavc_h264_decoder *decoder, bool whole)
{
	struct kavc_stream *stream = &decoder->stream;
	struct kavc_sps *sps = &decoder->parsed_sps;
	struct kavc_error ignored;
	/* Clients wait for the first format before they send a picture. */
	bool awaited = !stream->has_format && !decoder->announced.width;

	if (!whole && !awaited)
		return;
	if (!kavc_parse_sps(sps, &decoder->input.nal, whole)) {
		if (whole)
			kavc_note_damage(decoder,
					 "a sequence parameter set is corrupt");
		return;
	}
	if (whole &&
	    kavc_store_sps(decoder->scheduler.host, &decoder->sets, sps))
		kavc_note_no_memory(decoder);
	if (awaited && !kavc_check_sps(sps, &decoder->config, &ignored)) {
		kavc_sps_format(sps, &stream->format);
		stream->has_format = true;
	}
}

static void take_pps(struct kavc_h264_decoder *decoder)
{
	struct kavc_pps *pps = (struct kavc_pps *)decoder->parsed_pps;

	if (!kavc_parse_pps(pps, &decoder->input.nal, &decoder->sets))
		kavc_note_damage(decoder, "a picture parameter set is corrupt");
	else if (kavc_store_pps(decoder->scheduler.host, &decoder->sets, pps))
		kavc_note_no_memory(decoder);
}

void kavc_keep_pending_set(struct kavc_h264_decoder *decoder)
{
	struct kavc_pps *pps = (struct kavc_pps *)decoder->parsed_pps;
	struct kavc_param_sets *sets = &decoder->sets;
	struct kavc_sps *sps = &decoder->parsed_sps;
	const struct kavc_nal *nal = &decoder->input.nal;
	int type = nal->size ? kavc_nal_type(nal) : 0;

	if (type == KAVC_NAL_SPS && kavc_parse_sps(sps, nal, false) &&
	    !sets->sps[sps->id])
		kavc_store_sps(decoder->scheduler.host, sets, sps);
	else if (type == KAVC_NAL_PPS && kavc_parse_pps(pps, nal, sets) &&
		 !sets->pps[pps->id])
		kavc_store_pps(decoder->scheduler.host, sets, pps);
}

bool kavc_act_on_unit(struct kavc_h264_decoder *decoder, bool whole)
{
	struct kavc_input *input = &decoder->input;

	if (input->nal.data[0] & FORBIDDEN_BIT) {
		kavc_note_damage(decoder, "a NAL unit is marked as corrupt");
		return true;
	}
	switch (kavc_nal_type(&input->nal)) {
	case KAVC_NAL_SLICE:
	case KAVC_NAL_PARTITION_A:
	case KAVC_NAL_IDR:
		if (!input->header_ready)
			input->header_ready = read_slice_header(decoder, whole);
		return !input->header_ready || add_slice(decoder, whole);
	case KAVC_NAL_SEI:
		if (whole)
			kavc_parse_sei(&decoder->stream.sei, &input->nal);
		return true;
	case KAVC_NAL_SPS:
		take_sps(decoder, whole);
		return true;
	case KAVC_NAL_PPS:
		if (whole)
			take_pps(decoder);
		return true;
	case KAVC_NAL_DELIMITER:
		decoder->stream.current.joinable = false;
		return kavc_close_picture(decoder);
	case KAVC_NAL_END_OF_SEQUENCE:
		return kavc_flush_pictures(decoder);
	case KAVC_NAL_END_OF_STREAM:
		if (decoder->config.drain_at_end_mark) {
			decoder->stream.draining = true;
			decoder->stream.at_end_mark = true;
		}
		return kavc_flush_pictures(decoder);
	default:
		/* Filler, and the further layers and views of SVC and MVC. */
		return true;
	}
}
