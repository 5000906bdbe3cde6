#!/bin/bash
# SPDX-License-Identifier: GPL-2.0-only
# The overlays, and the documents that describe them

# shellcheck source=tools/testing/rig/common.sh
. "$(dirname "$0")/../rig/common.sh"
use debian check

DTBS=$(kernel_image arm64)

# overrides BLOB: lines of "PARAMETER PHANDLE TARGET"
overrides() {
	local name

	for name in $(fdtget -p "$1" /__overrides__); do
		fdtget -t bu "$1" /__overrides__ "$name" | awk -v name="$name" '{
			for (i = 1; i <= NF; i++) {
				phandle = (($i * 256 + $(i + 1)) * 256 + $(i + 2)) * 256 + $(i + 3)
				for (i += 4; $i; i++)
					target = target sprintf("%c", $i)
				print name, phandle, target
				target = ""
			}
		}'
	done
}

# node_of BLOB PHANDLE
node_of() {
	local node

	for node in /fragment@0/__overlay__/rtc-"${chip#mc}" /fragment@{1,2}/__{overlay,dormant}__; do
		[ "$(fdtget "$1" "$node" phandle 2>/dev/null)" = "$2" ] && echo "$node" && return
	done
	return 1
}

# What a parameter's name promises, as a pattern of targets
promise() {
	case $1 in
	d[0-7]) echo "data-gpios:$((4 + 12 * ${1#d}))" ;;
	a[0-3]) echo "address-gpios:$((4 + 12 * ${1#a}))" ;;
	cs | ale) echo "$1-gpios:4" ;;
	rd) echo read-gpios:4 ;;
	wr) echo write-gpios:4 ;;
	dir) echo direction-gpios:4 ;;
	busy) echo busy-gpios:4 interrupts:0 ;;
	irq) echo irq-gpios:4 interrupts:0 ;;
	stop) echo stop-gpios:4 +2 ;;
	noirq) echo 'interrupts!' ;;
	nodir) echo '!1' ;;
	strobe_ns) echo strobe-ns:0 ;;
	first_tick_ms) echo first-tick-delay-ms:0 ;;
	weekday) echo first-weekday:0 ;;
	start_year) echo start-year:0 ;;
	ds12887) echo compatible=dallas,ds12887 ;;
	xtal) echo clock-frequency:0 ;;
	novrt) echo 'motorola,ignore-vrt?' ;;
	wakeup) echo 'wakeup-source?' ;;
	esac
}

# pins BLOB: lines of "PARAMETER GPIO", read from the cells that the overrides point at
pins() {
	local name phandle target cells

	overrides "$1" | while read -r name phandle target; do
		[[ $target = *-gpios:* || $target = interrupts:0 ]] || continue
		read -ra cells <<<"$(fdtget "$1" "$(node_of "$1" "$phandle")" "${target%:*}")"
		echo "$name ${cells[${target#*:} / 4]}"
	done | sort -u
}

overrides_keep_their_promises() {
	local name phandle target node

	for name in $(fdtget -p "$blob" /__overrides__); do
		same "$name: $(overrides "$blob" | awk -v n="$name" '$1 == n { print $3 }' | paste -sd ' ')" \
			"$name: $(promise "$name")"
	done

	overrides "$blob" | while read -r name phandle target; do
		case $target in
		+2) fdtget "$blob" /fragment@2/__dormant__ stop-gpios; same "$phandle" 0 ;;
		!1) same "$phandle $(fdtget -p "$blob" /fragment@1/__overlay__ | xargs)" \
			'0 direction-gpios phandle' ;;
		*) node=$(node_of "$blob" "$phandle")
		   grep -q "^  ${target%%[:=?!]*}:" "$TOP"/Documentation/devicetree/bindings/rtc/*.yaml ||
			[ "$name" = start_year ]
		   [[ $target != *-gpios:* && $target != interrupts* ]] ||
			fdtget "$blob" "$node" "${target%%[:!]*}" ;;
		esac
	done

	# Every use of &gpio, but for interrupt-parent, has a parameter, and no pin has two.
	same "$(fdtget "$blob" /__fixups__ gpio | wc -w)" $(($(overrides "$blob" | grep -c -- -gpios:) + 1))
	same "$(pins "$blob" | cut -d ' ' -f 1 | uniq -d)$(pins "$blob" | cut -d ' ' -f 2 | sort | uniq -d)" ''
}

pins_keep_clear() {
	local name pin

	pins "$blob" | while read -r name pin; do
		echo "$name"
		[[ $pin =~ ^(4|5|6|12|13|1[6-9]|2[0-7])$ ]]
		# From power-on, GPIO 0-8 are pulled up and the others down: that must be idle.
		case $chip-$name in
		58321-cs | 58321-rd | 58321-wr | *-ale | *-dir | *-stop) [ "$pin" -gt 8 ] ;;
		*-cs | *-rd | *-wr) [ "$pin" -le 8 ] ;;
		esac
	done
}

applies_to() {
	fdtoverlay -i "$(find "$DTBS" -name "$1.dtb")" -o "$BUILD/dts/$chip.dtb" "$blob"
	same "$(fdtget "$BUILD/dts/$chip.dtb" "/rtc-${chip#mc}" direction-gpios | cut -d ' ' -f 1)" \
		"$(fdtget "$BUILD/dts/$chip.dtb" /soc/gpio@7e200000 phandle)"
}

readme_agrees() {
	local entry name pin

	exits 1 '^$' grep -P '\t|.{81}' "$TOP/dts/overlays/README"
	entry=$(sed -n "/^Name:   rtc-$chip\$/,/^\$/p" "$TOP/dts/overlays/README")
	grep -q "^Info:   ." <<<"$entry"
	grep -q "^Load:   dtoverlay=rtc-$chip,<param>=<val>\$" <<<"$entry"
	diff <(sed -n '/^Params:/,$s/^.\{8\}\([a-z0-9_]\+\) .*/\1/p' <<<"$entry") \
		<(fdtget -p "$blob" /__overrides__)
	pins "$blob" | while read -r name pin; do
		grep -qE "^.{8}$name .*\((default|suggested) $pin\)" <<<"$entry"
	done
}

wiring_page_agrees() {
	local page=$TOP/Documentation/wiring-$chip name pin
	# The position on the header of GPIO 0, 1, 2 and so on
	local header=(27 28 3 5 7 29 31 26 24 21 19 23 32 33 8 10 36 11 12 35 38 40 15 16 18 22 37 13)

	# shellcheck disable=SC2016
	diff <(sed -n 's/^| `\([a-z0-9]*\)` | \([0-9]*\) | \([0-9]*\) |.*/\1 \3 \2/p' "$page.md" | sort) \
		<(pins "$blob" | while read -r name pin; do echo "$name $pin ${header[pin]}"; done | sort)
	"$TOP/tools/docs/diagram" "$page.md" | diff "$page.svg" -
}

for chip in 58321 62421 mc146818; do
	blob=$BUILD/dts/overlays/rtc-$chip.dtbo
	for case in overrides_keep_their_promises pins_keep_clear 'applies_to bcm2837-rpi-3-b' \
		'applies_to bcm2711-rpi-4-b' readme_agrees wiring_page_agrees; do
		# shellcheck disable=SC2086
		check "overlay rtc-$chip: $case" $case
	done
done
finish
