# SPDX-License-Identifier: GPL-2.0-only
# The overlays and the examples. O= says where they go.

O ?= ../build/dts
DTC ?= dtc

# No -@: nothing refers to our labels, and with them libfdt before 1.7.1 cannot
# apply a fragment that has a label of its own.
define compile
	@command -v $(DTC) >/dev/null || { echo "need dtc: sudo apt install device-tree-compiler" >&2; exit 1; }
	@mkdir -p $(@D)
	$(DTC) -q -I dts -O dtb -o $@ $<
endef

overlays: $(patsubst %-overlay.dts,$(O)/%.dtbo,$(wildcard overlays/*.dts))
examples: $(patsubst %.dts,$(O)/%.dtbo,$(wildcard examples/*.dts))

$(O)/overlays/%.dtbo: overlays/%-overlay.dts
	$(compile)

$(O)/examples/%.dtbo: examples/%.dts
	$(compile)

.PHONY: overlays examples
