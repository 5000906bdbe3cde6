# SPDX-License-Identifier: GPL-2.0-only
# shellcheck shell=bash disable=SC2154
# Makes the drivers store times, alarms and RAM, and prints a line "NODE WHAT REGISTERS" for each.

# print_image WHAT: unbinds the driver, and prints the chip's registers
print_image() {
	local held

	unbind
	read_state
	held=${state[regs]}
	# The 58321's last registers are live signals.
	[ "$chip" != rtc-58321 ] || held=${held:0:26}
	[[ $1 = cut-* && $held = "$last" ]] || echo "$node $1 $held"
	last=$held
}

# start [SIMULATOR_COMMAND]: binds the driver to a chip that other software has set
start() {
	choose "$node"
	sim time 1234567890
	sim "${1:-clear}"
	bind
}

# Every byte differs from its neighbours, and every bit is used both ways.
fill_ram() {
	local ram size i

	printf -v ram %s "$rtc"/device/mc146818_nvram*/nvmem
	size=$(stat -c %s "$ram")
	for ((i = 0; i < size; i++)); do
		printf '%02x' $(((i * 37 + 129) % 256))
	done | xxd -r -p >"$ram"
}

# Dates are 2000-01-01, 2028-02-29 13:00:07, 2038-01-19 03:14:08 and 2099-12-31 23:59:00.
while read -r node dates; do
	for date in $dates; do
		start
		set_time "$date" || exit
		print_image "set-to-$date"
	done
done <<-END
	rtc-58321 946684800 1835442007 2147483648 4102444740
	rtc-62421 946684800 1835442007 2147483648 4102444740
	rtc-146818 946684800 1835442007 2147483648 4102444740
	bridge+binary 946684800 1835442007 2147483648 4102444740
	rtc-58321+wednesday $SUNDAY
	split $SUNDAY
	ports $SUNDAY
	wide $SUNDAY
	dallas $SUNDAY
	fast $SUNDAY
	plain $SUNDAY
	rtc-58321+from-1980 315532800 946684700 $SUNDAY 3471292000
	bridge+from-1980 315532800 946684700 $SUNDAY 3471292000
	rtc-62421+from-2050 2524608000 4102444740 4765132800
	bridge+from-2050 2524608000 4102444740 4765132800
END

for node in rtc-146818 dallas; do
	for format in '24 bcd' '24 binary' '12 bcd' '12 binary'; do
		start "mode $format"
		[[ $format = 12* ]] || set_time "$SUNDAY"
		fill_ram
		put "$rtc/wakealarm" +80000
		print_image "${format/ /-}-with-ram-and-alarm"
	done
done

for node in bridge+from-1980 bridge+from-2050; do
	start
	set_time $((${node#*-} == 1980 ? 946684000 : 4102444000))
	put "$rtc/wakealarm" +3600
	print_image alarm-past-the-year-99
done

# The driver has seen that the power failed, and nobody has set the time since.
node=bridge
start 'battery 0'
print_image power-lost

start
put "$rtc/wakealarm" +200000
print_image alarm-too-far-to-keep

# The power fails at each bus cycle of a set in turn, until a set gets through.
# Cycles that change nothing give no image.
for node in rtc-58321 rtc-62421 rtc-146818 bridge+binary; do
	for ((cycle = 0; cycle < 200; cycle++)); do
		start
		sim time 1234567890
		sim cut $cycle
		set_time "$SUNDAY" 2>/dev/null && break
		sim disarm
		unbind
		sim power 1
		print_image "cut-at-cycle-$cycle"
	done
done
