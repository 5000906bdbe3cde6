# SPDX-License-Identifier: GPL-2.0-only
# shellcheck shell=bash disable=SC2154
# Loads each register image of a release into a chip, binds the driver, and records what it reads.

# restore REGISTERS: writes from the highest register down, so that the mode is set before the digits
restore() {
	local reg

	sim crystal 0
	read_state
	for ((reg = ${#1} / 2 - 1; reg >= 0; reg--)); do
		[[ $reg -gt 15 && ${state[regs]:2 * reg:2} = "${1:2 * reg:2}" ]] || sim poke $reg "0x${1:2 * reg:2}"
	done
	read_state
	sim crystal 1
	sim clear
	# A badly restored image would read as invalid, and so pass for an interrupted set.
	[ "${state[regs]:0:24}" = "${1:0:24}" ]
}

while read -r node what registers; do
	[ "$node" != '#' ] || continue
	choose "$node"
	if ! restore "$registers"; then
		fact "$node $what" "the simulator made it ${state[regs]}"
		continue
	fi
	bind
	read_time
	read -r alarm <"$rtc/wakealarm"
	ram=''
	[[ $what != *-ram-* ]] || ram=$(xxd -p -c 256 "$rtc"/device/mc146818_nvram*/nvmem)
	fact "$node $what" "$time${alarm:+, alarm $alarm}${ram:+, RAM $ram}"
done </bin/images
