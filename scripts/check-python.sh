#!/usr/bin/env bash
# Lints all Python, type-checks the package, and tests it as installed from a wheel.
#
# It needs Go, and a python with the package's dependencies and the dev group of pyproject.toml.
# It downloads nothing, and leaves that python as it was.

set -euo pipefail
cd "$(dirname "$0")/.."

work=$(mktemp -d)
trap 'rm -rf "$work"' EXIT
offline=(--quiet --no-index --no-deps --no-build-isolation --disable-pip-version-check)
export PIP_ROOT_USER_ACTION=ignore

packages() { "$1" -c 'import sysconfig; print(sysconfig.get_path("purelib"))'; }

# install NAME SOURCE makes an environment with the package, and solves outside the checkout with its command and from Python.
install() (
	cd "$work"
	python -m venv --without-pip "$1"
	packages python >"$(packages "$1/bin/python")/tools.pth" # --system-site-packages would miss those of a venv
	"$1/bin/python" -m pip install "${offline[@]}" --ignore-installed "$2"
	"$1/bin/shadowlp" example production >/dev/null
	"$1/bin/shadowlp" solve production.shadow | grep '^Optimal: .* 122985\.3627'
	"$1/bin/python" -c 'import shadowlp as sl; assert round(sl.read("production.shadow").solve().value) == 122985'
)

python -m ruff check
python -m ruff format --check
python -m mypy

python -m pip wheel "${offline[@]}" --wheel-dir "$work" .
install from-wheel "$work"/*.whl
install from-git "git+file://$PWD@$(git rev-parse HEAD)"
PATH="$work/from-wheel/bin:$PATH" python -m pytest --quiet "$@"
