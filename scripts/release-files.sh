#!/usr/bin/env bash
# Writes what a release holds beside the program: shell completions, and the licences of the code
# that is linked into it. goreleaser runs this.
#
#   release-files.sh FOLDER

set -euo pipefail
out=${1:?usage: $0 FOLDER}
export CGO_ENABLED=0

mkdir -p "$out/completions"
go build -trimpath -o "$out/shadowlp" ./cmd/shadowlp
for shell in bash zsh fish powershell; do
	"$out/shadowlp" completion "$shell" >"$out/completions/shadowlp.${shell/powershell/ps1}"
done

# linked prints the name and the folder of each module that some system's program holds.
linked() {
	for system in linux darwin windows; do
		GOOS=$system go list -deps -f '{{with .Module}}{{if not .Main}}{{.Path}} {{.Dir}}{{end}}{{end}}' ./cmd/shadowlp
	done | sort -u
	echo "Go $(go env GOROOT)"
}

shopt -s nullglob
linked | while read -r name folder; do
	texts=("$folder"/{LICEN[CS]E,COPYING,NOTICE}*)
	if [[ ${#texts[@]} -eq 0 ]]; then
		echo "$0: $name has no licence in $folder" >&2
		exit 1
	fi
	printf '==== %s ====\n\n' "$name"
	cat "${texts[@]}"
	echo
done >"$out/NOTICES"
