#!/bin/bash
# SPDX-License-Identifier: GPL-2.0-only
# Installing and removing, as root in a throw-away Debian 13

# shellcheck source=tools/testing/rig/common.sh
. "$(dirname "$0")/../rig/common.sh"
use check

KERNEL=$(basename /lib/modules/*)
MODULES=(rtc-parallel rtc-58321 rtc-62421 rtc-mc146818)

inventory() {
	find /boot /etc /usr/bin /usr/src /usr/lib/modules /usr/local /usr/share /var/lib/dkms \
		\( -type f -o -type l -o -name '*rtc-parallel*' \) ! -name 'modules.*' ! -name 'mok.*' | sort
}

# is_installed OUTPUT_OF_THE_INSTALLATION
is_installed() {
	local module

	for module in "${MODULES[@]}"; do
		same "$(modinfo -k "$KERNEL" -F vermagic "$module" | cut -d ' ' -f 1)" "$KERNEL"
	done
	grep -q 'epson,rtc58321 rtc_58321' "/lib/modules/$KERNEL/modules.alias"
	same "$(cd /boot/firmware/overlays && echo *)" 'rtc-58321.dtbo rtc-62421.dtbo rtc-mc146818.dtbo'
	same "$(cat /boot/firmware/config.txt)" 'dtoverlay=rtc-58321'
	exits 0 'libgpiod 2' prtc --version
	for advice in /boot/firmware/config.txt dtoverlay=rtc-62421 dtparam=rtc=off \
		'purge fake-hwclock' 'install util-linux-extra'; do
		grep -q "$advice" "$1"
	done
}

completes() {
	# shellcheck source=tools/prtc/prtc.bash
	. tools/prtc/prtc.bash
	COMP_WORDS=("${@:2}") COMP_CWORD=$(($# - 2))
	_prtc
	same "${COMPREPLY[*]}" "$1"
}

is_gone() {
	exits 1 'not found' modinfo -k "$KERNEL" rtc-58321
	exits 1 '^$' grep rtc_58321 "/lib/modules/$KERNEL/modules.alias"
	inventory | diff /tmp/before -
}

from_source() {
	exits 2 'apt install linux-headers-rpi-v8$' make install KVER=6.12.47+rpt-rpi-v8
	exits 2 'apt install linux-headers-6.1.0-9-amd64$' make KVER=6.1.0-9-amd64
	inventory | diff /tmp/before -

	make install KVER="$KERNEL" | tee /tmp/log
	is_installed /tmp/log
	make uninstall
	is_gone
}

into_destdir() {
	make install DESTDIR=/tmp/stage PREFIX=/opt
	[ -x /tmp/stage/opt/bin/prtc ]
	[ -e /tmp/stage/opt/share/man/man8/prtc.8 ]
	inventory | diff /tmp/before -
	make uninstall DESTDIR=/tmp/stage PREFIX=/opt
	same "$(find /tmp/stage -type f)" ''
}

from_packages() {
	make deb
	lintian --allow-root --fail-on error build/deb/*.changes
	dpkg -i build/deb/rtc-parallel-{dkms,tools}_*.deb | tee /tmp/log
	is_installed /tmp/log
	dpkg --purge rtc-parallel-dkms rtc-parallel-tools
	is_gone
}

[ "${1:-}" = --in-throw-away-root ] || die "this is for tools/testing/run"
copy_tree /tmp/clone
cd /tmp/clone
mkdir -p /boot/firmware/overlays
echo dtoverlay=rtc-58321 >/boot/firmware/config.txt
ln -s true /usr/bin/fake-hwclock
# A kernel's own package would bring these.
touch "/lib/modules/$KERNEL"/modules.{order,builtin,builtin.modinfo}
depmod "$KERNEL"
inventory >/tmp/before

check "make install and uninstall, for a kernel that is not running" from_source
check "bash completes a command" completes 'status selftest' prtc s
check "bash completes a parameter" completes 'noirq nodir' prtc check 62421 no
check "make install with DESTDIR and PREFIX" into_destdir
check "the packages pass lintian, install and go again" from_packages
finish
