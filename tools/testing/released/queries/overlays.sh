# SPDX-License-Identifier: GPL-2.0-only
# shellcheck shell=bash disable=SC2154
# Reads, sets and alarms on the devices that a release's compiled overlays create

for node in rtc-58321 rtc-62421 rtc-146818; do
	use "$node"
	show "$node is called" "$rtc/name"
	show_time "$node reads"
	fact "$node takes lines" "${state[requested]}"
	read -ra words <"$rtc/tick_available"
	for word in "${words[@]}"; do
		fact "$node tick_available has" "$word"
	done

	set_time $((SUNDAY + 1000))
	read_state
	fact "$node is set to" "${state[time]}"

	sim clear
	put "$rtc/wakealarm" $((SUNDAY + 1003))
	show "$node wakealarm" "$rtc/wakealarm"
	sleep 4
	show "$node wakealarm 4 s later" "$rtc/wakealarm"
	read_state
	works "$node interrupts" test "${state[irqs]}" -gt 0
done
