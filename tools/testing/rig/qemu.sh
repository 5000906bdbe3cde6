# SPDX-License-Identifier: GPL-2.0-only
# shellcheck shell=bash
# What the QEMU machines share: Debian's stock kernel, and an initramfs

use kbuild

qemu_prepare() {
	local image

	need cpio
	KBUILD=$(kbuild_for "$KERNEL" "$GUEST_ARCH")
	image=$(kernel_image "$GUEST_ARCH" "$KERNEL")
	export KBUILD
	ln -sfn "$image" "$STAGE/image"
	ln -sf "$(find "$image" -type f -name 'vmlinuz*' -print -quit)" "$STAGE/kernel"
	echo "${image##*/linux-image-}" >"$STAGE/release"
}

# qemu_boot RUN KERNEL_ARGUMENTS QEMU...
qemu_boot() {
	local run=$1 arguments=$2

	shift 2
	# The clock counts instructions and skips idle time, so the host's load does not affect it.
	[ "$VIRTUAL_TIME" = no ] || set -- "$@" -icount shift=3,sleep=off
	[ -z "${QEMU_IO_LOG-}" ] || set -- "$@" -trace 'memory_region_ops_*' -D "$QEMU_IO_LOG"
	(cd "$run/root" && find . | cpio --quiet -o -H newc -R 0:0 >"$run/initrd")
	exec "$@" -kernel "$STAGE/kernel" -initrd "$run/initrd" -no-reboot -nic none \
		-display none -monitor none -chardev stdio,id=console,signal=off \
		-serial chardev:console -append "$arguments rdinit=/init loglevel=1 panic=-1"
}
