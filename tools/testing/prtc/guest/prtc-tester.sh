#!/bin/bash
# SPDX-License-Identifier: GPL-2.0-only
# prtc-tester.sh [PATTERN]: the verdicts of check and selftest on good and bad chips
#
# GOOD_CHIPS says how many good chips of each kind are tried. EXHAUSTIVE=1 tries each fault of each
# counter and each bit of the RAM.

# shellcheck source=tools/testing/prtc/guest/prtc-chips.sh
. /bin/prtc-chips.sh

run_check() {
	prtc check --write "${wiring[@]}" "$@"
}

# verdict STATUS PATTERN [OPTION...]: the pattern is for the last line
verdict() {
	local output status=0

	output=$(run_check "${@:3}") || status=$?
	[[ $status = "$1" && ${output##*$'\n'} =~ ^Verdict:\ $2 ]] && return
	echo "$output"
	echo "exit status $status; wanted $1 and /$2/"
	return 1
}

# Prints the registers that counting does not change, and the weekday's distance from the date.
settings() {
	local regs

	regs=$(state "$chip" regs)
	case $driver in
	rtc-58321) echo "$((0x${regs:10:2} & 8)) $((0x${regs:16:2} & 12)) ${regs:24:2}" ;;
	rtc-62421) echo "${regs:22:2} $((0x${regs:26:2} & 1)) ${regs:28}" ;;
	*) echo "${regs:2:2} ${regs:6:2} ${regs:10:2} $((0x${regs:20:2} & 127)) ${regs:22:2} ${regs:28}" ;;
	esac
	echo $((($(state "$chip" time) / 86400 - $(state "$chip" weekday)) % 7))
}

# Leaves the chip as another computer might have.
use_another_mode() {
	sim "$chip" mode 12
	sim "$chip" time 1781526896 300000000
	case $driver in
	rtc-58321) set -- 6=5 8=5 12=12 ;;
	rtc-62421) set -- 12=5 11=12 14=9 ;;
	*)
		sim "$chip" mode 12 binary
		sim "$chip" switch century 1
		set -- 6=5 1=7 3=8 5=0x89 10=0x26 11=0x0d 20=0xa5 50=0x19
		;;
	esac
	for change; do
		sim "$chip" poke "${change/=/ }"
	done
}

# unchanged_by COMMAND...: the chip's settings stay, and its time to within half a divider step
unchanged_by() {
	local before phase limit=8

	[ "$driver" != rtc-58321 ] || limit=24
	[[ $chip != *i2c ]] || limit=$((limit + 10))
	before=$(settings) phase=$(phase "$chip")
	"$@"
	same "$(settings)" "$before"
	between $(($(phase "$chip") - phase)) -"$limit" "$limit"
	same "$(state "$chip" parked) $(state "$chip" requested)" '1 0'
}

good_chips_pass() {
	local i ppm

	RANDOM=${SEED:-1}
	for ((i = 0; i < ${GOOD_CHIPS:-4}; i++)); do
		ppm=$((i < 2 ? 600 * i - 300 : RANDOM % 601 - 300))
		echo "chip $i: $ppm ppm"
		sim "$chip" reset
		sim "$chip" doubts $((RANDOM % 2))
		sim "$chip" mode $((RANDOM % 2 ? 12 : 24))
		sim "$chip" time $((946684800 + RANDOM * 90000 + RANDOM)) $((RANDOM * 30000 + 1))
		sim "$chip" ppm "$ppm"
		verdict 0 'good$'
	done
}

the_check_takes_a_few_seconds() {
	local began=$SECONDS limit=12

	# On eight data lines, it takes up to ten more ticks to rule out each swap.
	[ "$driver" != rtc-mc146818 ] || limit=22
	[[ $chip != *i2c ]] || limit=$((limit + 13))
	use_another_mode
	unchanged_by verdict 0 'good$'
	between $((SECONDS - began)) 2 "$limit"
}

a_wrong_rate_is_bad() {
	local ppm shown

	for ppm in 100000 -100000 5000 1200 -1200; do
		sim "$chip" ppm "$ppm"
		exits 1 '^Verdict: bad: the clock runs [0-9.]+ % (fast \(\+|slow \(-)' \
			bash -o pipefail -c "prtc check --write ${wiring[*]} | tee /tmp/out"
		shown=$(sed -n 's/^Verdict.*(+\?\(.*\) ppm).*/\1/p' /tmp/out)
		between $((shown * 100 / ppm)) 90 110
	done
}

a_stalled_host_does_not_fail_a_good_chip() {
	local cycles

	for cycles in 450 600 750; do
		sim "$chip" ppm 300
		sim "$chip" stall "$cycles" 1300000
		sim "$chip" stall $((cycles + 90)) 40000
		verdict 0 'good$'
		same "$(state "$chip" pending)" 0
	done
}

a_very_slow_bus_does_no_harm() {
	sim "$chip" slow 1500000
	unchanged_by verdict 3 'none: the bus is too slow.* to test: .*digits$' --thorough
}

# on_a_busy_host COMMAND...: holds it up for most of the time, until it has reported the rate
on_a_busy_host() {
	local status=0

	: >/tmp/out
	"$@" >/tmp/out &
	while [[ $(</tmp/out) != *' rate '* ]] && kill -STOP $! 2>/dev/null; do
		sleep 0.65
		kill -CONT $! 2>/dev/null || true
		sleep 0.2
	done
	wait $! || status=$?
	cat /tmp/out
	return "$status"
}

a_rate_that_was_not_timed_is_not_good() {
	sim "$chip" ppm 5000
	exits 3 '^Verdict: none: .* to test: rate$' on_a_busy_host prtc check --write "${wiring[@]}"
	exits 3 '"verdict":null,"reason":"[^"]* to test: rate"' \
		on_a_busy_host prtc check --write --json "${wiring[@]}"
	exits 0 '^untested rate' on_a_busy_host prtc check "${wiring[@]}"
	trap 'driver_does unbind' EXIT
	driver_does bind
	exits 3 ': incomplete, 0 of ' on_a_busy_host prtc selftest
}

# Passes on the lines of a check, and stops the crystal just before the test of STOP.
stop_crystal_late() {
	local line

	while read -r line; do
		echo "$line"
		[[ $line != ok*writing* ]] || sim "$chip" crystal 0
	done
}

a_crystal_that_stops_late_is_bad() {
	exits 1 '^Verdict: bad: the clock stops ticking' eval 'run_check | stop_crystal_late'
}

an_empty_battery_is_bad() {
	sim "$chip" battery 0
	verdict 1 'bad: the battery is exhausted'
	run_check --json >/tmp/out || true
	same "$(jq -c '[.verdict, .reason, (.tests[] | select(.name == "writing").result)]' /tmp/out)" \
		'["bad","the battery is exhausted: VRT stays 0","ok"]'
	exits 1 'battery is exhausted' prtc check mc146818 "${wiring[@]:1}"
	verdict 0 good novrt
	sim "$chip" ppm 100000
	verdict 1 'bad: the battery is exhausted.*; the clock runs 10'
}

a_lost_supply_is_no_bad_chip() {
	sim "$chip" battery 0
	exits 0 '^untested battery +VRT was 0' run_check
}

each_ram_bit_is_tested() {
	local last=63 reg bit level

	[ "$chip" != ds12887 ] || last=127
	for ((reg = 14; reg <= last; reg++)); do
		[[ $EXHAUSTIVE || $reg = @(14|50|$last) ]] || continue
		for level in 0 1; do
			bit=$((1 << (reg + level) % 8))
			sim "$chip" ram-stuck "$reg" "$bit" "$level"
			verdict 1 "$(printf 'bad: 1 bytes of RAM are bad; first 0x%02x, bits 0x%02x' "$reg" "$bit")"
		done
		sim "$chip" ram-stuck "$reg" 0
	done
}

a_thorough_check_gives_the_rate() {
	local error=10

	[[ $chip != *i2c ]] || error=60
	use_another_mode
	sim "$chip" ppm -47
	unchanged_by eval 'run_check --thorough --json >/tmp/out'
	same "$(jq -c '[.verdict, (.tests[] | select(.name | IN("minute", "digits")).result)]' /tmp/out)" \
		'["good","ok","ok"]'
	between "$(jq .ppm /tmp/out)" $((-47 - error)) $((-47 + error))
}

a_thorough_check_alone_writes_nothing() {
	sim "$chip" clear
	exits 0 '^untested digits' prtc check --thorough "${wiring[@]}"
	same "$(state "$chip" writes)" 0
}

a_new_chip_passes_a_thorough_check() {
	sim "$chip" scramble 3
	sim "$chip" battery 1
	verdict 0 'good$' --thorough
}

# counter_is_bad COUNTER FAULT...
counter_is_bad() {
	echo "$*"
	sim "$chip" reset
	sim "$chip" time 1781526900
	sim "$chip" counter "$@"
	verdict 1 'bad: (the seconds count|after 20|the weekday is wrong)' --thorough
	sim "$chip" counter "$1" ok
}

each_counter_is_tested() {
	local counter

	case $chip in
	58321) counter_is_bad minutes stuck 0x40 ;;
	62421) counter_is_bad seconds no-carry ;;
	ds12887) counter_is_bad seconds wrong-base ;;
	esac
	[ "$EXHAUSTIVE" ] || return 0

	for counter in seconds minutes hours day month; do
		counter_is_bad "$counter" no-carry
	done
	for counter in seconds minutes hours day month year; do
		counter_is_bad "$counter" wrong-base
		counter_is_bad "$counter" stuck 0x04
		counter_is_bad "$counter" stuck 0x10
	done
	counter_is_bad weekday stuck 0x02
	counter_is_bad year stuck 0x80
}

# Sends two Ctrl-C while the chip holds a test's date: the second comes during the restoring.
interrupt_the_carries() {
	local status=0

	prtc check --write --thorough "${wiring[@]}" >/dev/null 2>&1 &
	sleep 60
	while (($(state "$chip" time) > 1500000000)); do sleep 2; done
	sleep 1.$((RANDOM % 10))
	kill -INT $!
	sleep 1.5
	kill -INT $!
	wait $! || status=$?
	same "$status" 130
}

an_interrupted_thorough_check_restores_the_chip() {
	use_another_mode
	unchanged_by interrupt_the_carries
}

a_killed_thorough_check_leaves_no_trusted_time() {
	prtc check --write --thorough "${wiring[@]}" >/dev/null 2>&1 &
	sleep 60
	while (($(state "$chip" time) > 1500000000)); do sleep 2; done
	sim "$chip" lenient 1
	kill -KILL $!
	wait $! || true
	exits 0 '^Time: 2001.*lost its time' prtc dump "${wiring[@]}"
}

selftest_has_the_same_limits() {
	local ppm

	trap 'driver_does unbind' EXIT
	driver_does bind
	for ppm in 5000 -1200; do
		sim "$chip" ppm "$ppm"
		exits 1 '^FAULT +rate +the clock runs 0\.(49|5[01]|1[123]) %' prtc selftest
	done
	sim "$chip" ppm 300
	exits 0 '^ok +rate' prtc selftest
	[ "$chip" = ds12887 ] || return 0

	sim "$chip" battery 0
	exits 1 '^FAULT +battery +the battery is exhausted' prtc selftest
	sim "$chip" battery 1
	sim "$chip" ram-stuck 50 0x08 1
	exits 1 '^FAULT +RAM +byte 36 ' prtc selftest --write
}

# on CHIPS CASE
on() {
	local name

	for name in $1; do
		[[ "$name: $2" =~ $pattern ]] || continue
		choose "$name"
		check "$name: $2" "$2"
	done
}

pattern=${1:-.}
direct='58321 62421 mc146818 ds12887' expanders='58321-i2c 62421-i2c hd146818-i2c'
# These cases are slow on an expander, and the short run has one chip there.
[ "$EXHAUSTIVE" ] && slow=$expanders || slow=hd146818-i2c

load_drivers
on "$direct" good_chips_pass
on "$direct $expanders" the_check_takes_a_few_seconds
on "58321 ds12887 62421-i2c" a_wrong_rate_is_bad
on mc146818 a_stalled_host_does_not_fail_a_good_chip
on "${EXHAUSTIVE:+62421}" a_very_slow_bus_does_no_harm
on 62421 a_rate_that_was_not_timed_is_not_good
on 58321 a_crystal_that_stops_late_is_bad
on ds12887 an_empty_battery_is_bad
on mc146818 a_lost_supply_is_no_bad_chip
on "ds12887 ${EXHAUSTIVE:+mc146818}" each_ram_bit_is_tested
on "$direct ${EXHAUSTIVE:+$expanders}" a_thorough_check_gives_the_rate
on 62421 a_thorough_check_alone_writes_nothing
on "${EXHAUSTIVE:+$direct}" a_new_chip_passes_a_thorough_check
on '58321 62421 ds12887' each_counter_is_tested
on "58321 62421 $slow" an_interrupted_thorough_check_restores_the_chip
on ds12887 a_killed_thorough_check_leaves_no_trusted_time
on "58321 ds12887 ${EXHAUSTIVE:+62421 mc146818 $expanders}" selftest_has_the_same_limits
finish
