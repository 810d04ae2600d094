#!/usr/bin/env bash
# Builds a wheel for each platform of a release. goreleaser runs this, after release-files.sh.
# It needs a python with pip, hatchling and hatch-vcs.
#
#   release-wheels.sh FOLDER

set -euo pipefail
out=${1:?usage: $0 FOLDER}

rm -f "$out"/shadowlp-*.whl # those of another version would be released too
for system in linux darwin windows; do
	for arch in amd64 arm64; do
		GOOS=$system GOARCH=$arch python3 -m pip wheel --quiet --no-index --no-deps --no-build-isolation --wheel-dir "$out" .
	done
done
