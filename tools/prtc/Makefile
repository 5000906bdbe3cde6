# SPDX-License-Identifier: GPL-2.0-only
# prtc. O= says where it goes; GPIOD_CFLAGS= and GPIOD_LIBS= choose another libgpiod.

TOP := ../..
O ?= $(TOP)/build/prtc
VERSION := $(shell sed -n 's/^PACKAGE_VERSION="\(.*\)"/\1/p' $(TOP)/dkms.conf)
PKG_CONFIG ?= pkg-config
CFLAGS ?= -O2 -g
GPIOD_CFLAGS ?= $(shell $(PKG_CONFIG) --cflags libgpiod 2>/dev/null)
GPIOD_LIBS ?= $(shell $(PKG_CONFIG) --libs libgpiod 2>/dev/null || echo -lgpiod)

# Only the header of libgpiod 2 knows line requests as objects.
gpiod_header = $(CC) $(CPPFLAGS) $(GPIOD_CFLAGS) -E -include gpiod.h -x c /dev/null 2>/dev/null
LIBGPIOD := $(shell $(gpiod_header) | grep -qw gpiod_chip_request_lines && echo 2 || \
	{ $(gpiod_header) >/dev/null && echo 1; })
ifeq ($(LIBGPIOD),)
$(error prtc needs libgpiod: sudo apt install libgpiod-dev)
endif

# Dates after 2038 must work on a 32-bit Pi too.
FLAGS := -std=gnu11 -Wall -Wextra -D_GNU_SOURCE -D_FILE_OFFSET_BITS=64 -D_TIME_BITS=64 \
	-I$(TOP)/drivers -DLIBGPIOD=$(LIBGPIOD) -DVERSION='"$(VERSION)"'

$(O)/prtc: $(patsubst %.c,$(O)/%.o,$(wildcard *.c))
	$(CC) $(CFLAGS) $(LDFLAGS) -o $@ $^ $(GPIOD_LIBS) -lm

$(O)/%.o: %.c $(wildcard *.h $(TOP)/drivers/*.h) $(TOP)/dkms.conf | $(O)
	$(CC) $(FLAGS) $(CPPFLAGS) $(GPIOD_CFLAGS) $(CFLAGS) -c -o $@ $<

$(O):
	mkdir -p $@
