#!/usr/bin/env bash
# Builds a snapshot of the last commit, and tries each way of installing it outside the checkout.
#
# It needs Debian or a relative, goreleaser 2, unzip, a python3 with hatchling, hatch-vcs and pandas,
# and root or sudo. It publishes nothing, and removes the package and all its files when it ends.
# Only Go's caches grow.

set -euo pipefail
cd "$(dirname "$0")/.."

module=$(go list -m)
tag=v0.999.0 # made in a clone

fail() {
	echo "$0: $*" >&2
	exit 1
}

as_root() { if [[ $EUID -eq 0 ]]; then "$@"; else sudo "$@"; fi; }

# expect PATTERN COMMAND... fails unless the command succeeds and prints a line that matches.
expect() {
	local output
	output=$("${@:2}") || fail "${*:2} failed: $output"
	grep -Eq -e "$1" <<<"$output" || fail "${*:2} does not print $1, but: $output"
}

# try_program PATH VERSION runs the main job in an empty folder.
try_program() (
	cd "$(mktemp -d "$work/try.XXXXXX")"
	expect "^shadowlp $2\$" "$1" --version
	expect '^Wrote production.shadow' "$1" example production
	expect '^Optimal: .* 122985\.3627' "$1" solve production.shadow --out result.json
	expect '^verified' "$1" verify production.shadow result.json
)

build_snapshot() {
	git clone --quiet --no-tags . "$work/clone"
	git -C "$work/clone" -c tag.gpgSign=false tag "$tag"
	(cd "$work/clone" && goreleaser release --snapshot)
	cp "$work"/clone/build/*.whl "$dist"
	(cd "$dist" && sha256sum --check --quiet checksums.txt)
}

check_archives() {
	local arch system program
	for arch in amd64 arm64; do
		for system in linux darwin windows; do
			mkdir "$work/$system-$arch"
			if [[ $system == windows ]]; then
				unzip -q "$dist"/*"_${system}_$arch.zip" -d "$work/$system-$arch"
				program=shadowlp.exe
			else
				tar -xzf "$dist"/*"_${system}_$arch.tar.gz" -C "$work/$system-$arch"
				program=shadowlp
			fi
			(
				cd "$work/$system-$arch"/*
				expect "GOOS=$system" go version -m "$program"
				expect "GOARCH=$arch" go version -m "$program"
				ls LICENSE NOTICES docs/tutorial.md completions/shadowlp.{bash,zsh,fish,ps1} >/dev/null
			)
		done
		expect "^$arch\$" dpkg-deb --field "$dist"/*"_$arch.deb" Architecture
	done
	try_program "$work/linux-$native"/*/shadowlp "$tag-SNAPSHOT-.*"
}

check_wheels() {
	local platform
	for platform in linux_1_1_{x86_64,aarch64} macosx_12_0_{x86_64,arm64} win_{amd64,arm64}; do
		expect 'licenses/build/NOTICES' unzip -l "$dist/shadowlp-${tag#v}"-*"$platform.whl"
	done
	python3 -m venv --system-site-packages "$work/python"
	"$work/python/bin/pip" install --quiet --no-index --no-deps --ignore-installed --find-links "$dist" shadowlp
	try_program "$work/python/bin/shadowlp" "$tag"
	expect '^122985\.3627' "$work/python/bin/python" -c 'import shadowlp as sl; print(sl.example("production").solve().value)'
}

check_package() {
	installed=true
	as_root dpkg --install "$dist"/*"_$native.deb" >/dev/null
	try_program /usr/bin/shadowlp "$tag-SNAPSHOT-.*"
	expect __start_shadowlp bash -c 'source /usr/share/bash-completion/completions/shadowlp && complete -p shadowlp'
	ls /usr/share/zsh/vendor-completions/_shadowlp /usr/share/fish/vendor_completions.d/shadowlp.fish >/dev/null
	as_root dpkg --purge shadowlp >/dev/null
	installed=false
}

# fetch_from_clone makes the go command take the module from the clone, by git. A module cache of
# its own, filled from the usual one, keeps the made-up version out of that.
fetch_from_clone() {
	GOPROXY="file://$(go env GOMODCACHE)/cache/download,$(go env GOPROXY)"
	export GOPROXY GOMODCACHE=$work/modules GONOPROXY=$module GONOSUMDB=$module GOBIN=$work/bin GOWORK=off
	export GOFLAGS="${GOFLAGS:-} -modcacherw -trimpath" CGO_ENABLED=0 GIT_ALLOW_PROTOCOL=file
	export GIT_CONFIG_COUNT=1 GIT_CONFIG_KEY_0="url.file://$work/clone.insteadOf" GIT_CONFIG_VALUE_0="https://$module"
}

check_go_install() (
	cd "$work"
	fetch_from_clone
	go install "$module/cmd/shadowlp@$tag"
	try_program "$GOBIN/shadowlp" "$tag"
)

check_library() (
	mkdir "$work/importer"
	cd "$work/importer"
	cp "$work"/clone/{scripts/testdata/importer.go,examples/production.*} .
	fetch_from_clone
	go mod init example.com/importer
	go get "$module@$tag"
	expect '^122985\.36 1\.00 12\.00$' go run .
)

for program in goreleaser dpkg unzip; do
	command -v "$program" >/dev/null || fail "install $program first"
done
if dpkg --status shadowlp &>/dev/null || [[ -e /usr/bin/shadowlp ]]; then
	fail "shadowlp is installed, and this check would remove it; run it on another machine"
fi

native=$(dpkg --print-architecture)
work=$(mktemp -d)
dist=$work/clone/dist
installed=false
trap 'if $installed; then as_root dpkg --purge shadowlp; fi; rm -rf "$work"' EXIT

for step in build_snapshot check_archives check_wheels check_package check_go_install check_library; do
	echo "== ${step//_/ }"
	"$step"
done
echo "The release of $(git -C "$work/clone" rev-parse --short HEAD) works."
