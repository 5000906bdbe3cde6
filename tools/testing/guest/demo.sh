#!/bin/bash
# SPDX-License-Identifier: GPL-2.0-only
# What "make demo" shows

# shellcheck source=tools/testing/rig/check.sh
. /opt/check.sh

set -e

show() {
	echo "# $*"
	eval "$*"
}

echo "Linux $(uname -r) on an emulated Raspberry Pi 3. The three chips are simulated."
for chip in 58321 62421 mc146818; do
	echo
	show "modprobe rtc-$chip"
	rtc=$(rtc_of "rtc-$chip")
	show "cat /sys/class/rtc/$rtc/name"
	show "hwclock -f /dev/$rtc --set --date '2029-12-31 23:59:57'"
	show "hwclock -f /dev/$rtc"
	show "echo +3 > /sys/class/rtc/$rtc/wakealarm"
	for _ in $(seq 200); do
		[ -n "$(cat "/sys/class/rtc/$rtc/wakealarm")" ] || break
		sleep 0.05
	done
	same "$(cat "/sys/class/rtc/$rtc/wakealarm")" ''
	echo "  (the alarm has fired)"
	show "cat /sys/class/rtc/$rtc/date /sys/class/rtc/$rtc/time"
	show "hwclock -f /dev/$rtc --systohc"
done
echo
show "prtc status 58321"
