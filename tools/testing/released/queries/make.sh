# SPDX-License-Identifier: GPL-2.0-only
# shellcheck shell=bash disable=SC2154
# The make targets, in a copy of the tree. Of the slow ones, only the script's name is recorded.

copy=$scratch/tree
TOP=$tree copy_tree "$copy"

run_make() {
	make -s -C "$copy" CFLAGS=-O0 "$@"
}

# files FOLDER: lists its files, with the version number replaced by a word
files() {
	find "$1" -type f -printf '%P\n' | sed 's/rtc-parallel-[0-9.]*\//rtc-parallel-VERSION\//' | sort
}

for target in $(run_make help | cut -d ' ' -f 1); do
	fact "help lists" "$target"
done

# A fake kernel tree, whose Makefile prints its arguments
mkdir "$scratch/kernel"
# shellcheck disable=SC2016
echo 'modules: ; @echo $@ $(M) $(ARCH) $(CROSS_COMPILE)' >"$scratch/kernel/Makefile"
fact "modules asks the kernel for" "$(run_make modules KDIR="$scratch/kernel" ARCH=arm CROSS_COMPILE=x- 2>&1 |
	grep ^modules | sed "s|$copy/||")"
works "modules with no headers" run_make modules KVER=0.0

run_make overlays prtc >/dev/null
for file in $(files "$copy/build" | grep -E '/overlays/.*\.dtbo$|/prtc$'); do
	fact "overlays prtc leaves" "build/$file"
done
rm -r "$copy/build/dts" "$copy/build/prtc/prtc"
fact "with no target asks for" "$(run_make KDIR="$scratch/kernel" | grep -o '^modules')"
works "with no target builds the rest" ls "$copy"/build/{prtc/prtc,dts/overlays/rtc-58321.dtbo}

for prefix in '' /opt; do
	settings=(DESTDIR="$scratch/root" ${prefix:+PREFIX=$prefix})
	run_make install "${settings[@]}" >/dev/null
	# The drivers' sources and the installer's helper are not interfaces.
	for file in $(files "$scratch/root" | grep -vE '/drivers/.*\.[ch]$|/headers$'); do
		fact "install ${prefix:+PREFIX=$prefix }puts" "/$file"
	done
	run_make uninstall "${settings[@]}" >/dev/null
	fact "uninstall ${prefix:+PREFIX=$prefix }leaves files" "$(files "$scratch/root" | wc -l)"
done

run_make clean
works "clean leaves build/" test -e "$copy/build"

for arguments in deb demo 'test ONLY=pi' test-{install,kernels,system,hardware} lint bench \
	'soak SEED=5 OPERATIONS=6'; do
	# shellcheck disable=SC2086
	for word in $(run_make -n $arguments | xargs); do
		# This wrapper only chooses the user that the script runs as.
		[ "$word" != tools/install/for-owner ] || continue
		[[ ! -x $copy/$word && $arguments != *=$word* ]] || fact "$arguments runs" "$word"
	done
done
