// SPDX-License-Identifier: GPL-2.0
/* Why a node cannot be had, and what to do about it. */
#include <errno.h>
#include <grp.h>
#include <limits.h>
#include <pwd.h>
#include <stdarg.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <sys/stat.h>
#include <sys/sysmacros.h>
#include <sys/utsname.h>
#include <unistd.h>

#include "codec/include/version.h"
#include "diagnosis.h"
#include "report.h"
#include "uapi/kavc.h"

#define MODULE "/sys/module/" KAVC_DRIVER_NAME
#define LINE_BYTES 256

static KAVC_PRINTF(1) const char *text(const char *format, ...)
{
	static char line[PATH_MAX + LINE_BYTES];
	va_list args;

	va_start(args, format);
	vsnprintf(line, sizeof(line), format, args);
	va_end(args);
	return line;
}

/* A file of the system's. Tests put a made-up system under KAVC_SYSROOT. */
static KAVC_PRINTF(1) const char *system_path(const char *format, ...)
{
	static char path[PATH_MAX + LINE_BYTES];
	va_list args;
	int length = sprintf(path, "%.*s", PATH_MAX,
			     getenv("KAVC_SYSROOT") ?: "");

	va_start(args, format);
	vsnprintf(path + length, sizeof(path) - length, format, args);
	va_end(args);
	return path;
}

static bool exists(const char *path)
{
	return !access(path, F_OK);
}

/* Fills @line with the first that holds @word, if there is one. */
static bool find_line(const char *path, const char *word, char line[LINE_BYTES])
{
	FILE *file = fopen(path, "r");
	bool found = false;

	if (!file)
		return false;
	while (!found && fgets(line, LINE_BYTES, file))
		found = strstr(line, word);
	fclose(file);
	if (found)
		line[strcspn(line, "\n")] = '\0';
	return found;
}

static bool holds(const char *path, const char *word)
{
	char line[LINE_BYTES];

	return find_line(path, word, line);
}

bool kavc_path_is_node(const char *path, const char *role)
{
	struct stat node;

	return !stat(path, &node) && S_ISCHR(node.st_mode) &&
	       holds(system_path("/sys/dev/char/%u:%u/name",
				 major(node.st_rdev), minor(node.st_rdev)),
		     text("%s-%s", KAVC_DRIVER_NAME, role));
}

static bool is_listed(const struct group *group, const char *user)
{
	for (char **member = group->gr_mem; *member; member++)
		if (!strcmp(*member, user))
			return true;
	return false;
}

static const char *diagnose_permission(const char *path)
{
	const struct passwd *account = getpwuid(geteuid());
	const char *user = account ? account->pw_name : "USER";
	const struct group *group;
	struct stat node;

	if (stat(path, &node) || !S_ISCHR(node.st_mode))
		return "permission denied";
	group = getgrgid(node.st_gid);
	if (!group || !node.st_gid || (node.st_mode & 0060) != 0060)
		return text(
			"permission denied; give the node to the group video, as kavc's udev rule does: sudo chgrp video %s; sudo chmod g+rw %s",
			path, path);
	if (group_member(node.st_gid))
		return text(
			"permission denied by a container or a security policy; allow the device there");
	if (is_listed(group, user))
		return text(
			"permission denied; log in again, so that you are in the group %s",
			group->gr_name);
	return text(
		"permission denied; run sudo usermod -aG %s %s, and log in again",
		group->gr_name, user);
}

const char *kavc_diagnose_node(const char *path, int error)
{
	switch (-error) {
	case EACCES:
		return diagnose_permission(path);
	case EPERM:
		return text(
			"a container's list of devices forbids it; add the node there, as with docker's --device");
	case EUSERS:
		return text(
			"there are too many sessions; close another client, or raise the module's max_sessions");
	case EBUSY:
		return text(
			"another program has claimed it; find that with fuser -v %s, or use --software",
			path);
	case ENOENT:
	case ENODEV:
	case ENXIO:
		if (exists(system_path(MODULE)))
			return text("%s; kavc devices lists the nodes",
				    strerror(-error));
		return text("%s, and %s", strerror(-error),
			    strdupa(kavc_diagnose_absence()));
	default:
		return strerror(-error);
	}
}

static bool demands_signature(void)
{
	const char *lockdown = "/sys/kernel/security/lockdown";

	return holds(system_path("/sys/module/module/parameters/sig_enforce"),
		     "Y") ||
	       holds(system_path("%s", lockdown), "[integrity]") ||
	       holds(system_path("%s", lockdown), "[confidentiality]");
}

static const char *diagnose_installation(const char *release)
{
	if (!exists(system_path("/var/lib/dkms/" KAVC_DRIVER_NAME)))
		return text(
			"the driver is not installed for Linux %s; install the package kavc-dkms, or run make install",
			release);
	if (!exists(system_path("/lib/modules/%s/build", release)))
		return text(
			"DKMS has no headers to build the driver with; install linux-headers-%s",
			release);
	return text(
		"DKMS has not built the driver for Linux %s; run sudo dkms autoinstall",
		release);
}

const char *kavc_diagnose_absence(void)
{
	struct utsname system;

	if (exists(system_path(MODULE)))
		return text(
			"the driver is loaded, but /dev has no node of it; a container needs them passed in, as with docker's --device");
	uname(&system);
	if (!holds(system_path("/lib/modules/%s/modules.dep", system.release),
		   "/" KAVC_DRIVER_NAME ".ko"))
		return diagnose_installation(system.release);
	if (demands_signature())
		return text(
			"the driver is not loaded; run sudo modprobe kavc. This kernel takes only signed modules: if it rejects the key, see Secure Boot in the manual");
	return "the driver is not loaded; run sudo modprobe kavc";
}

const char *kavc_diagnose_version(void)
{
	char version[LINE_BYTES];

	if (!find_line(system_path(MODULE "/version"), "", version) ||
	    !strcmp(version, KAVC_VERSION))
		return NULL;
	return text(
		"the loaded driver is version %s and this tool %s; after an upgrade, run sudo modprobe -r kavc; sudo modprobe kavc",
		version, KAVC_VERSION);
}
