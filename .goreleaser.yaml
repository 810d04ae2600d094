version: 2
project_name: shadowlp

before:
  hooks:
    - bash scripts/release-files.sh build
    - bash scripts/release-wheels.sh build

builds:
  - main: ./cmd/shadowlp
    env: [CGO_ENABLED=0]
    goos: [linux, darwin, windows]
    goarch: [amd64, arm64]
    flags: [-trimpath]
    ldflags: ["-s -w -X {{ .ModulePath }}/internal/cli.release=v{{ .Version }}"]
    mod_timestamp: "{{ .CommitTimestamp }}"

archives:
  - formats: [tar.gz]
    format_overrides:
      - goos: windows
        formats: [zip]
    wrap_in_directory: true
    files:
      - README.md
      - LICENSE
      - docs/*
      - examples/*.shadow
      - examples/*.csv
      - scripts/slurm-sweep.sh
      - { src: build/NOTICES, dst: NOTICES }
      - { src: build/completions/*, dst: completions, strip_parent: true }

nfpms:
  - formats: [deb]
    file_name_template: "{{ .ConventionalFileName }}"
    maintainer: The shadowlp authors
    section: math
    license: MIT
    description: |-
      solver for planning problems that have no last period
      It solves an endless linear program or decision process, and gives a plan
      with a proved lower and upper bound on its value.
    contents:
      - { src: build/completions/shadowlp.bash, dst: /usr/share/bash-completion/completions/shadowlp }
      - { src: build/completions/shadowlp.zsh, dst: /usr/share/zsh/vendor-completions/_shadowlp }
      - { src: build/completions/shadowlp.fish, dst: /usr/share/fish/vendor_completions.d/shadowlp.fish }
      - { src: LICENSE, dst: /usr/share/doc/shadowlp/copyright }
      - { src: build/NOTICES, dst: /usr/share/doc/shadowlp/NOTICES }
      - { src: README.md, dst: /usr/share/doc/shadowlp/README.md }
      - { src: docs/*, dst: /usr/share/doc/shadowlp/docs }

checksum:
  name_template: checksums.txt
  extra_files: &wheels
    - glob: build/*.whl

release:
  draft: true
  extra_files: *wheels
