"""Compiles the command into the wheel. GOOS and GOARCH choose another platform than this one."""

import os
import shutil
import subprocess
import tempfile
from pathlib import Path

from hatchling.builders.hooks.plugin.interface import BuildHookInterface

# The program is static, so it needs neither glibc nor musl. Go itself needs macOS 12.
PLATFORMS = {
    ("linux", "amd64"): "manylinux2014_x86_64.musllinux_1_1_x86_64",
    ("linux", "arm64"): "manylinux2014_aarch64.musllinux_1_1_aarch64",
    ("darwin", "amd64"): "macosx_12_0_x86_64",
    ("darwin", "arm64"): "macosx_12_0_arm64",
    ("windows", "amd64"): "win_amd64",
    ("windows", "arm64"): "win_arm64",
}


class CompileCommand(BuildHookInterface):
    def initialize(self, version: str, build_data: dict) -> None:
        if shutil.which("go") is None:
            raise RuntimeError("building shadowlp needs Go: install it from go.dev, or install a release's wheel")
        system, processor = self.go("env", "GOOS", "GOARCH").split()
        name = "shadowlp.exe" if system == "windows" else "shadowlp"
        self.scratch = tempfile.TemporaryDirectory()
        if version == "editable":
            program = Path(self.root, "python", "shadowlp", "bin", name)
        else:
            program = Path(self.scratch.name, name)
            build_data["force_include"][str(program)] = f"shadowlp/bin/{name}"

        release = f"{self.go('list', '-m').strip()}/internal/cli.release=v{self.metadata.version}"
        self.go("build", "-trimpath", f"-ldflags=-s -w -X {release}", "-o", str(program), "./cmd/shadowlp")

        build_data["pure_python"] = False
        if platform := PLATFORMS.get((system, processor)):
            build_data["tag"] = f"py3-none-{platform}"
        else:
            build_data["infer_tag"] = True

    def finalize(self, version: str, build_data: dict, artifact_path: str) -> None:
        self.scratch.cleanup()

    def go(self, *arguments: str) -> str:
        environment = os.environ | {"CGO_ENABLED": "0"}
        return subprocess.check_output(["go", *arguments], cwd=self.root, env=environment, text=True)
