#!/bin/bash
# SPDX-License-Identifier: GPL-2.0-only
# prtc-agree.sh: the driver and prtc dump must give the same verdict on the same registers
#
# Each chip gets some chosen images and IMAGES random ones. EXHAUSTIVE=1 adds each value of each
# register.

# shellcheck source=tools/testing/prtc/guest/prtc-chips.sh
. /bin/prtc-chips.sh

# load MODE REG=VALUE...: 2028-02-29 17:48:21 in that mode, with some registers changed
load() {
	local change

	sim "$chip" reset
	sim "$chip" lenient 1
	sim "$chip" mode "${1/-/ }"
	# The next second comes in 20 ms, because the driver polls until then.
	sim "$chip" time 1835459301 20000000
	for change in "${@:2}"; do
		sim "$chip" poke "${change/=/ }"
	done
}

# agree MODE REG=VALUE...: counts the verdict in $accepted or $refused
agree() {
	local by_driver=refused by_prtc=refused dump

	load "$@"
	if driver_does bind; then
		read -r by_driver </sys/class/rtc/rtc0/since_epoch || by_driver=refused
		driver_does unbind
	fi 2>/dev/null

	load "$@"
	dump=$(prtc dump --json "${wiring[@]}")
	[[ ! $dump =~ \"valid\":true,\"time\":([0-9]+) ]] || by_prtc=${BASH_REMATCH[1]}

	if [[ $by_driver$by_prtc = refusedrefused ]]; then
		refused=$((refused + 1))
	elif [[ $by_driver$by_prtc != *refused* ]] && between $((by_driver - by_prtc)) 0 3; then
		accepted=$((accepted + 1))
	else
		echo "$*: the driver says $by_driver, and prtc $by_prtc"
		differences=$((differences + 1))
	fi
}

chosen_images() {
	case $chip in
	58321)
		# A set that was cut short, years from 1900, leap codes, and hours at their limits
		printf '24 %s\n' '12=15' '12=15 11=2' 12=12 12=14 8=6 11=9 5=10 '5=10 4=3' 5=13 1=6
		printf '12 %s\n' '5=0 4=0' '5=5 4=2' '5=5 4=3' 5=2
		;;
	62421)
		printf '24 %s\n' 11=15 '11=15 10=2' 11=12 10=9 15=5 15=6 15=12 13=1 5=5 '5=2 4=4' 8=0
		# What a set leaves in CE, and what a dead D3 would make of that
		printf '24 %s\n' 14=13 14=5
		printf '12 %s\n' '5=0 4=0' '5=5 4=2' '5=5 4=3' 5=2
		;;
	*)
		printf '24 %s\n' '1=0xd3 3=0xe5 5=0xc9' '1=0xd3 3=0xe5' 13=0 10=0 10=0x60 11=0x82 11=3 \
			9=0xc8 9=0x29 4=0x97 2=0x4a 6=0
		# What a set leaves in idle alarm registers, and what a dead data line makes of that
		printf '24 1=%s 3=%s 5=%s\n' 0xff{,,} 0xfe{,,} 0xdf{,,} 0xfc{,,} 0xfe 0xfe 0xff
		printf '12 %s\n' 4=0 4=0x92 4=0x93
		printf '24-binary %s\n' 9=96 9=100 2=0x3b 2=0x3c
		;;
	esac
}

images() {
	local modes=(24 12) registers=16 values=16 i reg

	[ "$driver" != rtc-mc146818 ] || modes+=(24-binary 12-binary) registers=14 values=256
	chosen_images
	# Illegal seconds are left out here: they may count into range while the driver looks.
	for ((i = 0; i < ${IMAGES:-12}; i++)); do
		echo "${modes[RANDOM % ${#modes[@]}]}" \
			"$((2 + RANDOM % (registers - 2)))=$((RANDOM % values))"
	done
	for ((reg = 2; reg < registers * ${EXHAUSTIVE:-0}; reg++)); do
		for ((i = 0; i < values; i++)); do
			echo "${modes[i * reg / 3 % ${#modes[@]}]} $reg=$i"
		done
	done
}

verdicts_agree() {
	local accepted=0 refused=0 differences=0 image

	while read -ra image; do
		agree "${image[@]}"
	done < <(RANDOM=${SEED:-1}; images)
	same "$differences" 0
	between "$accepted" 5 10000
	between "$refused" 5 10000
}

load_drivers
for name in 58321 62421 mc146818 ds12887; do
	choose "$name"
	check "$name: the driver and prtc dump give the same verdicts" verdicts_agree
done
finish
