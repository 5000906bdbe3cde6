// SPDX-License-Identifier: GPL-2.0-only
/*
 * Loading and saving /etc/adjtime and the history together
 *
 * /etc/adjtime alone decides the correction, and hwclock may change it at any
 * time. The history says where its rate came from, and is only needed to learn.
 */

#include <fcntl.h>
#include <libgen.h>
#include <linux/magic.h>
#include <math.h>
#include <sys/file.h>
#include <sys/stat.h>
#include <sys/statfs.h>
#include <sys/statvfs.h>

#include "adjust/adjust.h"

#define LOCK_PATH		"/run/prtc-adjust.lock"
#define FACTOR_ROUNDING		0.000002	/* the files have six decimals */
#define HWCLOCK_UNCERTAINTY	2	/* ppm; it is assumed, since hwclock states none */

static int lock_fd = -1;

/* Returns why a change to @path would not be there at the next boot, or NULL. */
static const char *path_problem(const char *path)
{
	char *parent = xstrdup(path);
	struct statfs filesystem = { };

	while (statfs(parent, &filesystem) && strcmp(parent, "/"))
		parent = dirname(parent);

	if (filesystem.f_type == OVERLAYFS_SUPER_MAGIC)
		return text("%s is on an overlay file system", path);
	if (filesystem.f_flags & ST_RDONLY)
		return text("%s is on a read-only file system", path);

	return NULL;
}

/* Returns why the state cannot be kept up to date on this system, or NULL. */
const char *storage_problem(void)
{
	const char *problem = path_problem(ADJTIME_PATH) ?: path_problem(HISTORY_PATH);

	if (!problem)
		return NULL;

	return text("%s, so the time of the chip's last set would go stale, %s", problem,
		    "and a correction could make the clock worse");
}

static NORETURN void cannot_write(const char *path)
{
	exit_if_interrupted();
	die(EXIT_CANNOT, "cannot write %s: %s%s", path, strerror(errno),
	    errno == EACCES ? "; use sudo" : "");
}

/* Waits for any other prtc that uses the state. Taking the lock again does no harm. */
void lock_state(void)
{
	if (lock_fd < 0)
		lock_fd = open(LOCK_PATH, O_WRONLY | O_CREAT | O_CLOEXEC, 0600);
	if (lock_fd < 0 || flock(lock_fd, LOCK_EX))
		cannot_write(LOCK_PATH);
}

/* The end of the program releases the lock too. */
void unlock_state(void)
{
	flock(lock_fd, LOCK_UN);
}

/* Returns NULL, or what is wrong with the file. A missing file leaves @adjtime as it is. */
const char *load_adjtime(struct adjtime *adjtime)
{
	size_t size;
	const char *contents = read_file(ADJTIME_PATH, &size);

	if (!contents)
		return errno == ENOENT ? NULL : strerror(errno);

	return parse_adjtime(contents, size, adjtime);
}

static const char *load_history(struct history *history)
{
	size_t size;
	const char *contents = read_file(HISTORY_PATH, &size);

	if (!contents)
		return errno == ENOENT ? NULL : strerror(errno);

	return parse_history(contents, size, history);
}

/* A factor that prtc did not write replaces the estimate. A factor of 0 clears it. */
static void adopt_external_factor(struct state *state)
{
	struct history *history = &state->history;
	double factor = state->adjtime.factor;

	if (fabs(factor - history->factor) < FACTOR_ROUNDING)
		return;

	history->estimate = (struct estimate) { };
	if (factor)
		history->estimate.rate = make_rate(SOURCE_HWCLOCK, factor_to_ppm(factor),
						   HWCLOCK_UNCERTAINTY);
}

/* A file that cannot be used counts as empty, and is named in the result's .problem. */
struct state load_state(void)
{
	struct state state = { };
	const char *adjtime_error = load_adjtime(&state.adjtime);
	const char *history_error = load_history(&state.history);

	if (history_error)
		state.problem = text(HISTORY_PATH ": %s", history_error);
	state.too_new = history_error && !strcmp(history_error, LATER_VERSION);

	if (!adjtime_error)
		adopt_external_factor(&state);
	else if (!state.too_new)
		state.problem = text(ADJTIME_PATH ": %s", adjtime_error);

	return state;
}

/* Takes the lock first, and warns of a damaged file, which save_state() will replace. */
struct state load_state_to_change(void)
{
	struct state state;

	lock_state();
	state = load_state();
	if (state.too_new)
		die(EXIT_CANNOT, "%s; remove it to start afresh", state.problem);
	if (state.problem)
		warn("%s; writing it anew", state.problem);

	return state;
}

/* Returns a message if either file has a last set that is later than @date, or NULL. */
const char *check_last_set_is_past(const struct state *state, time_t date)
{
	const char *path = ADJTIME_PATH;
	time_t time = state->adjtime.time;

	if (state->history.baseline.time > time) {
		path = HISTORY_PATH;
		time = state->history.baseline.time;
	}
	if (time <= date + SET_TOLERANCE)
		return NULL;

	return text("%s: its last set, %s UTC, is in the future", path, date_text(time));
}

/* After a power cut, @path has its old contents or the new ones. A symbolic link is kept. */
void replace_file(const char *path, const char *contents)
{
	char *target = realpath(path, NULL);
	const char *temporary = text("%s.prtc-new", target ?: path);
	FILE *file = fopen(temporary, "w");

	if (!file)
		cannot_write(path);

	if (fchmod(fileno(file), 0644) || fputs(contents, file) < 0 || fflush(file) ||
	    fsync(fileno(file)) || rename(temporary, target ?: path)) {
		int error = errno;

		unlink(temporary);
		errno = error;
		cannot_write(path);
	}
	fclose(file);
	free(target);
}

/*
 * Writes the rate into /etc/adjtime, if it is usable and there is a last set to count
 * from. /etc/adjtime goes first. If the power fails between the two files, the
 * correction is right, and its rate is taken for hwclock's from then on.
 */
void save_state(struct state *state)
{
	const struct rate *rate = &state->history.estimate.rate;

	state->adjtime.factor = 0;
	if (is_usable(rate) && state->adjtime.time)
		state->adjtime.factor = ppm_to_factor(rate->ppm);
	state->history.factor = state->adjtime.factor;

	umask(022);
	if (mkdir(HISTORY_DIR, 0755) && errno != EEXIST)
		cannot_write(HISTORY_DIR);
	replace_file(ADJTIME_PATH, format_adjtime(&state->adjtime));
	replace_file(HISTORY_PATH, format_history(&state->history));
}
