// SPDX-License-Identifier: GPL-2.0
/* Chooses between a node and the process. */
#include "backend.h"
#include "diagnosis.h"
#include "report.h"
#include "uapi/kavc.h"

_Static_assert(V4L2_KAVC_CPU_SCALAR == (int)KAVC_CPU_SCALAR &&
		       V4L2_KAVC_CPU_AVX2 == (int)KAVC_CPU_AVX2 &&
		       V4L2_KAVC_CPU_NEON == (int)KAVC_CPU_NEON,
	       "the control and the core number instruction sets alike");

static int use_process(struct kavc_backend *backend,
		       const struct kavc_options *options)
{
	backend->encode = kavc_software_encode;
	backend->decode = kavc_software_decode;
	snprintf(backend->name, sizeof(backend->name), "in the process (%s)",
		 kavc_cpu_name(options->cpu ?: kavc_cpu_best()));
	return KAVC_DONE;
}

static int use_node(struct kavc_backend *backend,
		    const struct kavc_options *options)
{
	struct kavc_node *node = &backend->node;
	s64 cpu;

	backend->encode = kavc_node_encode;
	backend->decode = kavc_node_decode;
	/* The node lowers a count above its limit, which changes no byte. */
	if (options->threads &&
	    kavc_node_suggest(node, V4L2_CID_KAVC_THREADS, options->threads))
		return KAVC_FAILED;
	if (options->cpu &&
	    kavc_node_set(node, V4L2_CID_KAVC_CPU, options->cpu))
		return KAVC_FAILED;
	if (kavc_node_get(node, V4L2_CID_KAVC_CPU, &cpu))
		return KAVC_FAILED;
	snprintf(backend->name, sizeof(backend->name), "through %s (%s)",
		 node->path, kavc_cpu_name(cpu));
	return KAVC_DONE;
}

int kavc_backend_open(struct kavc_backend *backend,
		      const struct kavc_options *options, enum kavc_codec codec)
{
	enum kavc_role role = options->command == KAVC_ENCODE ?
				      KAVC_ROLE_ENCODER :
				      KAVC_ROLE_DECODER;
	struct kavc_node *node = &backend->node;
	int error;

	*backend = (struct kavc_backend){ .node.fd = -1 };
	if (options->device) {
		if (kavc_node_open(node, options->device))
			return KAVC_FAILED;
		if (!kavc_node_is(node, role, codec))
			return kavc_failed("%s is not the %s %s", node->path,
					   kavc_codec_name(codec),
					   kavc_role_name(role));
		return use_node(backend, options);
	}
	if (options->software)
		return use_process(backend, options);
	if (kavc_needs_process(options)) {
		kavc_note("running in the process, since %s needs that",
			  kavc_needs_process(options));
		return use_process(backend, options);
	}

	error = kavc_node_find(node, role, codec);
	if (!error)
		return use_node(backend, options);
	if (error == -ENODEV && kavc_node_exists())
		kavc_note("running in the process, since no node offers %s",
			  kavc_codec_name(codec));
	else if (error == -ENODEV)
		kavc_note("running in the process, since %s",
			  kavc_diagnose_absence());
	else
		kavc_note(
			"running in the process, since %s cannot be opened: %s",
			node->path, kavc_diagnose_node(node->path, error));
	return use_process(backend, options);
}

void kavc_backend_close(struct kavc_backend *backend)
{
	kavc_node_close(&backend->node);
}
