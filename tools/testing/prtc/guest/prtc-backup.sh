#!/bin/bash
# SPDX-License-Identifier: GPL-2.0-only
# prtc save and restore, on the board "no-nodes". The chip models judge what was written.

# shellcheck source=tools/testing/rig/check.sh
. /opt/check.sh

CHRISTMAS=2019145719	# Sunday 2033-12-25 17:48:39

# choose CHIP: resets it
choose() {
	chip=$1
	sim "$chip" reset
}

# on_chip COMMAND FILE [OPTION...]
on_chip() {
	prtc "$1" "$2" "$chip" --gpiochip "header-$chip" "${@:3}"
}

# reg N: prints that register, in decimal
reg() {
	local regs

	regs=$(state "$chip" regs)
	echo $((16#${regs:$1 * 2:2}))
}

ram() {
	local regs

	regs=$(state "$chip" regs)
	echo "${regs:28}"
}

# Prints the chip's time less the system's, in ms.
offset_ms() {
	local model system

	model=$(<"/sys/kernel/debug/rtc-sim/$chip/state") system=${EPOCHREALTIME/./}
	awk -v system_us="$system" '{ v[$1] = $2 } END {
		chip = (v["time"] + v["carrying"] + 1) * 1000 - (v["next_carry"] - v["now"]) / 1e6
		printf "%.0f\n", chip - system_us / 1000 }' <<<"$model"
}

# Prints the hour mode and the encoding that the control bits select.
mode() {
	local hours=(12 24) encodings=(bcd binary)

	case $chip in
	58321) echo "${hours[$(reg 5) >> 3]} bcd" ;;
	62421) echo "${hours[$(reg 15) >> 2 & 1]} bcd" ;;
	*) echo "${hours[$(reg 11) >> 1 & 1]} ${encodings[$(reg 11) >> 2 & 1]}" ;;
	esac
}

weekday_register() {
	[ "$chip" = 62421 ] && echo 12 || echo 6
}

# round_trip CHIP HOURS ENCODING: the saved Sunday has the weekday 3.
round_trip() {
	local before first=0 i

	choose "$1"
	[[ $chip = [0-9]* ]] || first=1
	sim "$chip" scramble 7
	before=$(ram)
	sim "$chip" reset
	for ((i = 0; first && i < ${#before} / 2; i++)); do
		sim "$chip" poke $((14 + i)) "0x${before:i * 2:2}"
	done
	sim "$chip" mode "$2" "$3"
	sim "$chip" time "$CHRISTMAS"
	sim "$chip" poke "$(weekday_register)" 3
	on_chip save /tmp/saved
	same "$(state "$chip" writes)" 0

	sim "$chip" scramble 8
	exits 0 "UTC., $2 hours" on_chip restore /tmp/saved
	between "$(offset_ms)" -150 150
	same "$(mode) $(state "$chip" running) $(state "$chip" parked)" "$2 $3 1 1"
	same "$(reg "$(weekday_register)")" $((($(date +%w) + 3 - first) % 7 + first))
	((!first)) || same "$(ram)" "$before"

	exits 0 '2033-12-25 17:48:39 .as saved' on_chip restore /tmp/saved --keep-time
	between "$(state "$chip" time)" "$CHRISTMAS" $((CHRISTMAS + 1))
	same "$(mode) $(reg "$(weekday_register)")" "$2 $3 3"
}

options_choose_the_mode() {
	choose mc146818
	sim "$chip" time "$CHRISTMAS"
	# An alarm at each second of 23:45
	sim "$chip" poke 1 0xff
	sim "$chip" poke 3 0x45
	sim "$chip" poke 5 0x23
	on_chip save /tmp/saved
	on_chip restore /tmp/saved --12-hour --binary --keep-time
	same "$(mode) $(reg 4) $(reg 1) $(reg 3) $(reg 5)" "12 binary $((0x85)) 255 45 $((0x8b))"
	on_chip save /tmp/saved
	on_chip restore /tmp/saved --24-hour --bcd --keep-time
	same "$(mode) $(reg 4) $(reg 1) $(reg 3) $(reg 5)" "24 bcd $((0x17)) 255 $((0x45)) $((0x23))"
}

noon_and_midnight_in_12_hours() {
	local time

	choose "$1"
	for time in 1893456010 1893499210; do
		sim "$chip" mode 24
		sim "$chip" time "$time"
		on_chip save /tmp/saved
		on_chip restore /tmp/saved --12-hour --keep-time
		same "$(mode)" '12 bcd'
		between "$(state "$chip" time)" "$time" $((time + 1))
	done
}

local_time_is_written_on_request() {
	choose 62421
	on_chip save /tmp/saved
	TZ=XXX-3 on_chip restore /tmp/saved
	between "$(offset_ms)" -150 150
	TZ=XXX-3 on_chip restore /tmp/saved --localtime
	between $(($(offset_ms) - 3 * 3600000)) -150 150
}

# Thursday 1994-06-16 has the weekday 4, and would be a Wednesday in 2094.
other_softwares_years_are_kept() {
	choose 62421
	sim "$chip" time 3927520800
	sim "$chip" poke 12 4
	on_chip save /tmp/saved
	on_chip restore /tmp/saved
	same "$(reg 12)" "$(date +%w)"

	# An Amiga counts from 1900.
	sim "$chip" poke 11 11
	on_chip save /tmp/saved
	on_chip restore /tmp/saved
	same "$(reg 11)" $((($(date +%Y) - 1900) / 10))
}

# stopped_chip_is_started CHIP REGISTER VALUE
stopped_chip_is_started() {
	choose "$1"
	sim "$chip" poke "$2" "$3"
	sim "$chip" poke 2 15
	on_chip save /tmp/saved
	sim "$chip" clear
	exits 2 'holds no valid time' on_chip restore /tmp/saved --keep-time
	same "$(state "$chip" gpio_calls)" 0
	on_chip restore /tmp/saved
	sleep 2
	between "$(offset_ms)" -150 150
}

end_of_month_rolls_over() {
	local february_end=1898553599

	choose mc146818
	sim "$chip" time "$february_end"
	sim "$chip" crystal 0
	on_chip save /tmp/saved
	sim "$chip" crystal 1
	on_chip restore /tmp/saved --keep-time
	sleep 4
	between "$(state "$chip" time)" $((february_end + 1)) $((february_end + 4))
}

save_leaves_a_flat_battery_visible() {
	choose mc146818
	sim "$chip" battery 0
	on_chip save /tmp/saved
	same "$(reg 13)" 0
	on_chip restore /tmp/saved
	same "$(reg 13)" 128
}

save_loses_no_file() {
	choose 62421
	echo old >/tmp/saved
	on_chip save /tmp/saved
	same "$(</tmp/saved~)" old
	cp /tmp/saved /tmp/good
	exits 3 'No such file' on_chip save /tmp/none/saved
	exits 3 'No space left' on_chip save /dev/full
	exits 0 '^end$' on_chip save -
	sim "$chip" absent ones
	exits 1 'nothing was saved: no chip answers' on_chip save /tmp/saved
	cmp /tmp/saved /tmp/good
}

save_through_a_link_keeps_the_old_file() {
	choose 62421
	echo old >/tmp/target
	ln -sf target /tmp/link
	on_chip save /tmp/link
	same "$(</tmp/target~) $(readlink /tmp/link) $(tail -n 1 /tmp/target)" 'old target end'
}

raw_images_restore_the_ram() {
	local size before

	for size in 64 128 256; do
		choose mc146818
		before=$(phase "$chip")
		{ head -c 14 /dev/zero; printf 'Z%.0s' $(seq 15 "$size"); } >/tmp/raw
		exits 0 '50 bytes of RAM, from a raw image' on_chip restore /tmp/raw
		same "$(ram) $(phase "$chip")" "$(printf '5a%.0s' {1..50}) $before"
	done
	choose 62421
	exits 2 'is for another chip' on_chip restore /tmp/raw
}

# The record is that of a chip at 100 ppm, which was last set 30 days ago.
restore_is_stored_for_adjust() {
	choose 62421
	on_chip save /tmp/saved
	mkdir -p /var/lib/prtc
	trap 'rm -r /var/lib/prtc' EXIT
	printf '%s\n' 'prtc-adjust 2' 'rate off 100 0.5' 'rejected none 0 0' 'factor 0' \
		"baseline $((EPOCHSECONDS - 2592000)) 0 0.005 1" 'set 0 0' 'factor-time 0' >/var/lib/prtc/adjust
	on_chip restore /tmp/saved
	between "$(prtc adjust --json | jq "$EPOCHSECONDS - .last_set")" -2 2
	on_chip restore /tmp/saved --keep-time
	same "$(prtc adjust --json | jq -c '[.ppm == 100, .last_set]')" '[true,null]'
}

# bad_chip_is_reported PATTERN SIMULATOR_COMMAND...
bad_chip_is_reported() {
	local before

	choose mc146818
	on_chip save /tmp/saved
	sim "$chip" poke 40 90
	sim "$chip" "${@:2}"
	before="$(ram) $(phase "$chip")"
	exits 1 "nothing was restored: $1" on_chip restore /tmp/saved
	same "$(ram) $(phase "$chip")" "$before"
}

# The chip loses its supply so many bus cycles before the end of a restore.
a_late_fault_is_read_back() {
	choose "$1"
	on_chip save /tmp/saved
	sim "$chip" time "$CHRISTMAS"
	sim "$chip" clear
	on_chip restore /tmp/saved --keep-time
	sim "$chip" cut $(($(state "$chip" cycles) - $2))
	sim "$chip" lenient 1
	sim "$chip" time "$CHRISTMAS"
	exits 1 "register $3 reads .* incomplete" on_chip restore /tmp/saved --keep-time
}

# Chips that differ from the usual ones in a way that a datasheet or a report describes
quirks_do_no_harm() {
	choose "$1"
	sim "$chip" time "$CHRISTMAS"
	on_chip save /tmp/saved
	sim "$chip" "${@:2}"
	on_chip restore /tmp/saved
	between "$(offset_ms)" -150 150
}

restore_uses_the_declared_first_tick() {
	choose 62421
	on_chip save /tmp/saved
	sim "$chip" switch first-tick-ms 500
	on_chip restore /tmp/saved first_tick_ms=500
	between "$(offset_ms)" -150 150
}

# The format must stay readable, so this file is written out here.
VERSION_1='prtc-save 1
chip mc146818
00: 39 00 48 00 17 00 01 25 12 33 20 02 00 00 de ad
10: be ef 00 00 00 00 00 00 00 00 00 00 00 00 00 00
20: 00 00 00 00 00 00 00 00 00 00 00 00 00 00 00 00
30: 00 00 00 00 00 00 00 00 00 00 00 00 00 00 00 5a
end
'

# is_read_after SED_SCRIPT
is_read_after() {
	choose mc146818
	printf %s "$VERSION_1" | sed "$1" >/tmp/edited
	on_chip restore /tmp/edited --keep-time
	[[ $(ram) = deadbeef00*005a ]]
	between "$(state "$chip" time)" "$CHRISTMAS" $((CHRISTMAS + 1))
}

# refuses PATTERN [OPTION...]: a restore of /tmp/edited does not even touch a pin.
refuses() {
	sim "$chip" clear
	exits 2 "$1" on_chip restore /tmp/edited "${@:2}"
	same "$(state "$chip" gpio_calls)" 0
}

# is_refused_after SED_SCRIPT PATTERN
is_refused_after() {
	choose mc146818
	printf %s "$VERSION_1" | sed "$1" >/tmp/edited
	refuses "$2"
}

truncated_files_are_refused() {
	local length

	choose mc146818
	for length in 0 5 12 20 26 60 78 233 234 236; do
		printf %s "${VERSION_1::length}" >/tmp/edited
		refuses /tmp/edited
	done
}

wrong_use_is_refused() {
	choose ds12887
	printf %s "$VERSION_1" >/tmp/edited
	refuses 'another chip: mc146818, not ds12887'
	choose 58321
	refuses 'another chip: mc146818, not 58321'
	on_chip save /tmp/edited
	refuses 'counts only in BCD' --binary
	refuses 'not both' --12-hour --24-hour
	refuses 'not both' --keep-time --localtime
	sed -i 's/^00: 0/00: 1/' /tmp/edited
	refuses 'line 4: .* 4-bit'
	printf 'p\0r\0' >/tmp/edited
	refuses UTF-16
	exits 2 'give the file first' prtc save 58321 /tmp/saved
	exits 3 'No such file' on_chip restore /tmp/none
}

while read -r arguments; do
	# shellcheck disable=SC2086
	check "round trip: $arguments" round_trip $arguments
done <<EOF
58321 12 bcd
62421 24 bcd
ds12887 12 binary
hd146818 24 bcd
EOF
check "noon and midnight in 12 hours" noon_and_midnight_in_12_hours 62421
for case in options_choose_the_mode local_time_is_written_on_request other_softwares_years_are_kept \
	end_of_month_rolls_over save_leaves_a_flat_battery_visible save_loses_no_file \
	save_through_a_link_keeps_the_old_file raw_images_restore_the_ram restore_is_stored_for_adjust \
	restore_uses_the_declared_first_tick truncated_files_are_refused wrong_use_is_refused; do
	check $case $case
done
check "62421: a stopped chip is started" stopped_chip_is_started 62421 15 6
check "mc146818: a chip under SET is started" stopped_chip_is_started mc146818 11 0x82
check "ds12887: an oscillator that is off is started" stopped_chip_is_started ds12887 10 0
check "a write-protected chip is reported" bad_chip_is_reported '.*write-protected' protect 1
check "a stuck wire is reported" bad_chip_is_reported 'd1 is stuck' wire high 19
check "the clock is read back" a_late_fault_is_read_back 62421 36 '0x0.'
check "the RAM is read back" a_late_fault_is_read_back mc146818 300 0x0e
while read -r arguments; do
	# shellcheck disable=SC2086
	check "quirk: $arguments" quirks_do_no_harm $arguments
done <<EOF
58321 spare 1
58321 doubts 1
62421 spare 1
62421 doubts 1
62421 switch write-recovery-ns 2800
mc146818 switch gc6 1
mc146818 switch drop-weekday 1
ds12887 ram-stuck 0x32 0xff
EOF
check "capitals, tabs, comments, CRLF, blank lines and a byte-order mark do not matter" is_read_after \
	$'y/abcdehimnprstv/ABCDEHIMNPRSTV/; s/ /\t /g; 3s/$/ # note/; s/$/\r\\n\r/; 1s/^/\xef\xbb\xbf/'
while IFS='|' read -r script message; do
	check "refused after $script" is_refused_after "$script" "$message"
done <<'EOF'
1s/1/2/|line 1: version 2 .* newer prtc
1s/1/x/|line 1: expected the version
1d|not a file of prtc save
s/mc146818/ds1307/|line 2: the chip must be
/^20/d|line 5: expected '20:', not '30:'
s/5a/5g/|line 6: '5g' is not two hex
s/5a/5a 00/|line 6: unexpected '00'
s/ ef//|line 4: truncated after 15 of 16
$d|truncated: it has no line 'end'
$p|line 8: there is more
EOF
finish
