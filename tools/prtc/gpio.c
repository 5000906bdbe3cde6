// SPDX-License-Identifier: GPL-2.0-only
/* Single GPIO lines, through libgpiod 1.6 or 2. A line is requested when first set. */

#include <gpiod.h>
#include <poll.h>

#include "pins.h"

#define CONSUMER	"prtc"
#define MAX_PINS	256

static struct gpiod_chip *chip;
static enum line_mode modes[MAX_PINS];

static int checked(int pin, int result)
{
	if (result < 0)
		die(EXIT_CANNOT, "GPIO %d: %s", pin, strerror(errno));

	return result;
}

static bool drives(enum line_mode mode)
{
	return mode == DRIVE_LOW || mode == DRIVE_HIGH;
}

bool gpio_open(const char *path)
{
	chip = gpiod_chip_open(path);
	return chip;
}

void gpio_close(void)
{
	gpiod_chip_close(chip);
}

#if LIBGPIOD == 1

static struct gpiod_line *lines[MAX_PINS];

const char *gpio_label(void)
{
	return gpiod_chip_label(chip);
}

int gpio_line_count(void)
{
	return gpiod_chip_num_lines(chip);
}

const char *gpio_owner(int pin)
{
	struct gpiod_line *line = gpiod_chip_get_line(chip, pin);

	checked(pin, line ? 0 : -1);
	return gpiod_line_is_used(line) ? gpiod_line_consumer(line) ?: "the kernel" : NULL;
}

static int set_level(int pin, bool high)
{
	return gpiod_line_set_value(lines[pin], high);
}

static int configure(int pin, enum line_mode mode)
{
	struct gpiod_line_request_config config = {
		.consumer = CONSUMER,
		.request_type = GPIOD_LINE_REQUEST_DIRECTION_INPUT,
		.flags = GPIOD_LINE_REQUEST_FLAG_BIAS_PULL_UP,
	};

	if (drives(mode)) {
		config.request_type = GPIOD_LINE_REQUEST_DIRECTION_OUTPUT;
		config.flags = 0;
	} else if (mode == PULL_DOWN) {
		config.flags = GPIOD_LINE_REQUEST_FLAG_BIAS_PULL_DOWN;
	} else if (mode == WATCH_EDGES) {
		config.request_type = GPIOD_LINE_REQUEST_EVENT_FALLING_EDGE;
	}

	/* Events need a request of their own. */
	if (lines[pin] && mode != WATCH_EDGES && modes[pin] != WATCH_EDGES)
		return gpiod_line_set_config(lines[pin], config.request_type, config.flags,
					     mode == DRIVE_HIGH);
	if (lines[pin])
		gpiod_line_release(lines[pin]);

	lines[pin] = gpiod_chip_get_line(chip, pin);
	return lines[pin] ? gpiod_line_request(lines[pin], &config, mode == DRIVE_HIGH) : -1;
}

bool gpio_get(int pin)
{
	return checked(pin, gpiod_line_get_value(lines[pin]));
}

static int wait_edge(int pin, int64_t ns)
{
	/* The library's time_t may be narrower than ours, so it is given no timespec. */
	struct pollfd events = { .fd = gpiod_line_event_get_fd(lines[pin]), .events = POLLIN };

	return poll(&events, 1, ns / MS);
}

#else

static struct gpiod_line_request *lines[MAX_PINS];

const char *gpio_label(void)
{
	struct gpiod_chip_info *info = gpiod_chip_get_info(chip);
	const char *label = text("%s", info ? gpiod_chip_info_get_label(info) : "");

	gpiod_chip_info_free(info);
	return label;
}

int gpio_line_count(void)
{
	struct gpiod_chip_info *info = gpiod_chip_get_info(chip);
	int count = info ? gpiod_chip_info_get_num_lines(info) : 0;

	gpiod_chip_info_free(info);
	return count;
}

const char *gpio_owner(int pin)
{
	struct gpiod_line_info *info = gpiod_chip_get_line_info(chip, pin);
	const char *owner = NULL;

	checked(pin, info ? 0 : -1);
	if (gpiod_line_info_is_used(info))
		owner = text("%s", gpiod_line_info_get_consumer(info) ?: "the kernel");
	gpiod_line_info_free(info);
	return owner;
}

static int set_level(int pin, bool high)
{
	return gpiod_line_request_set_value(lines[pin], pin, high);
}

static int configure(int pin, enum line_mode mode)
{
	struct gpiod_request_config *request = gpiod_request_config_new();
	struct gpiod_line_settings *settings = gpiod_line_settings_new();
	struct gpiod_line_config *config = gpiod_line_config_new();
	unsigned int offset = pin;
	int err;

	if (!request || !settings || !config)
		die(EXIT_CANNOT, "out of memory");

	if (drives(mode)) {
		gpiod_line_settings_set_direction(settings, GPIOD_LINE_DIRECTION_OUTPUT);
		gpiod_line_settings_set_output_value(settings, mode == DRIVE_HIGH);
	} else {
		gpiod_line_settings_set_direction(settings, GPIOD_LINE_DIRECTION_INPUT);
		gpiod_line_settings_set_bias(settings, mode == PULL_DOWN ?
					     GPIOD_LINE_BIAS_PULL_DOWN : GPIOD_LINE_BIAS_PULL_UP);
	}
	if (mode == WATCH_EDGES)
		gpiod_line_settings_set_edge_detection(settings, GPIOD_LINE_EDGE_FALLING);

	gpiod_request_config_set_consumer(request, CONSUMER);
	err = gpiod_line_config_add_line_settings(config, &offset, 1, settings);
	if (!err && lines[pin]) {
		err = gpiod_line_request_reconfigure_lines(lines[pin], config);
	} else if (!err) {
		lines[pin] = gpiod_chip_request_lines(chip, request, config);
		err = lines[pin] ? 0 : -1;
	}

	gpiod_line_config_free(config);
	gpiod_line_settings_free(settings);
	gpiod_request_config_free(request);
	return err;
}

bool gpio_get(int pin)
{
	return checked(pin, gpiod_line_request_get_value(lines[pin], pin));
}

static int wait_edge(int pin, int64_t ns)
{
	return gpiod_line_request_wait_edge_events(lines[pin], ns);
}

#endif

void gpio_set(int pin, enum line_mode mode)
{
	if (lines[pin] && mode == modes[pin])
		return;

	if (lines[pin] && drives(mode) && drives(modes[pin]))
		checked(pin, set_level(pin, mode == DRIVE_HIGH));
	else
		checked(pin, configure(pin, mode));
	modes[pin] = mode;
}

/* Has the line fallen since it was set to WATCH_EDGES, or does it within @ns? */
bool gpio_wait_edge(int pin, int64_t ns)
{
	int result = wait_edge(pin, ns);

	exit_if_interrupted();
	return checked(pin, result);
}
