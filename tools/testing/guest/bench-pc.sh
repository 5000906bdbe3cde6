#!/bin/bash
# SPDX-License-Identifier: GPL-2.0-only
# The time of a read under rtc-cmos and under ours, in turns

# shellcheck source=tools/testing/rig/check.sh
. /opt/check.sh

set -e
CMOS=/sys/bus/pnp/drivers/rtc_cmos
device=$(basename $CMOS/00:*)

for _ in 1 2 3 4 5 6 7; do
	rtc-readloop "/dev/$(rtc_of rtc_cmos)" >>/tmp/peer
	echo "$device" >$CMOS/unbind
	modprobe rtc-mc146818 io=0x70 irq=8
	rtc-readloop "/dev/$(rtc_of rtc-mc146818)" >>/tmp/ours
	rmmod rtc-mc146818
	echo "$device" >$CMOS/bind
done
for who in peer ours; do
	echo "= pc/$who-ns $(sort -n /tmp/$who | head -n 1)"
done
