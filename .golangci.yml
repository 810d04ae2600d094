version: "2"
run:
  allow-serial-runners: true
linters:
  default: standard
  enable:
    - depguard
    - errorlint
    - exhaustive
    - funlen
    - gocognit
    - gocritic
    - misspell
    - modernize
    - nilerr
    - revive
    - unconvert
    - unparam
  settings:
    depguard: # each layer may import only itself and those listed; docs/development.md has the map
      rules:
        base:
          files: ["**/internal/base/**", "!$test"]
          list-mode: lax
          deny: &internal
            - pkg: github.com/shadowlp/shadowlp/internal/
              desc: data flow one way, from text to problem to result to report
          allow:
            - github.com/shadowlp/shadowlp/internal/base
        linalg:
          files: ["**/internal/linalg/**", "!$test"]
          list-mode: lax
          deny: *internal
          allow:
            - github.com/shadowlp/shadowlp/internal/base
            - github.com/shadowlp/shadowlp/internal/linalg
        model:
          files: ["**/internal/model/**", "!$test"]
          list-mode: lax
          deny: *internal
          allow:
            - github.com/shadowlp/shadowlp/internal/base
            - github.com/shadowlp/shadowlp/internal/linalg
            - github.com/shadowlp/shadowlp/internal/model
        finite:
          files: ["**/internal/finite/**", "!$test"]
          list-mode: lax
          deny: *internal
          allow:
            - github.com/shadowlp/shadowlp/internal/base
            - github.com/shadowlp/shadowlp/internal/linalg
            - github.com/shadowlp/shadowlp/internal/model
            - github.com/shadowlp/shadowlp/internal/finite
        check:
          files: ["**/internal/check/**", "!$test"]
          list-mode: lax
          deny: *internal
          allow:
            - github.com/shadowlp/shadowlp/internal/base
            - github.com/shadowlp/shadowlp/internal/linalg
            - github.com/shadowlp/shadowlp/internal/model
            - github.com/shadowlp/shadowlp/internal/check
        read:
          files: ["**/internal/read/**", "!$test"]
          list-mode: lax
          deny: *internal
          allow:
            - github.com/shadowlp/shadowlp/internal/base
            - github.com/shadowlp/shadowlp/internal/linalg
            - github.com/shadowlp/shadowlp/internal/model
            - github.com/shadowlp/shadowlp/internal/read
        report:
          files: ["**/internal/report/**", "!$test"]
          list-mode: lax
          deny: *internal
          allow:
            - github.com/shadowlp/shadowlp/internal/base
            - github.com/shadowlp/shadowlp/internal/model
            - github.com/shadowlp/shadowlp/internal/report
        solve:
          files: ["**/internal/solve/**", "!$test"]
          list-mode: lax
          deny: *internal
          allow:
            - github.com/shadowlp/shadowlp/internal/base
            - github.com/shadowlp/shadowlp/internal/linalg
            - github.com/shadowlp/shadowlp/internal/model
            - github.com/shadowlp/shadowlp/internal/finite
            - github.com/shadowlp/shadowlp/internal/check
            - github.com/shadowlp/shadowlp/internal/solve
        study:
          files: ["**/internal/study/**", "!$test"]
          list-mode: lax
          deny: *internal
          allow:
            - github.com/shadowlp/shadowlp/internal/base
            - github.com/shadowlp/shadowlp/internal/model
            - github.com/shadowlp/shadowlp/internal/check
            - github.com/shadowlp/shadowlp/internal/read
            - github.com/shadowlp/shadowlp/internal/report
            - github.com/shadowlp/shadowlp/internal/solve
            - github.com/shadowlp/shadowlp/internal/study
        cli:
          files: ["**/internal/cli/**", "!$test"]
          list-mode: lax
          deny: *internal
          allow:
            - github.com/shadowlp/shadowlp/internal/base
            - github.com/shadowlp/shadowlp/internal/model
            - github.com/shadowlp/shadowlp/internal/check
            - github.com/shadowlp/shadowlp/internal/read/load
            - github.com/shadowlp/shadowlp/internal/read/lpfile
            - github.com/shadowlp/shadowlp/internal/read/saved
            - github.com/shadowlp/shadowlp/internal/report
            - github.com/shadowlp/shadowlp/internal/solve$
            - github.com/shadowlp/shadowlp/internal/solve/stages
            - github.com/shadowlp/shadowlp/internal/study
        lp-and-mdp:
          files: ["**/lp/*.go", "**/mdp/*.go", "!$test"]
          list-mode: lax
          deny: *internal
          allow:
            - github.com/shadowlp/shadowlp/internal/base
            - github.com/shadowlp/shadowlp/internal/linalg
            - github.com/shadowlp/shadowlp/internal/model
            - github.com/shadowlp/shadowlp/internal/finite
            - github.com/shadowlp/shadowlp/internal/solve/stages
            - github.com/shadowlp/shadowlp/internal/check
            - github.com/shadowlp/shadowlp/internal/solve/prove
            - github.com/shadowlp/shadowlp/internal/solve/bellman
            - github.com/shadowlp/shadowlp/internal/read/transition
            - github.com/shadowlp/shadowlp/internal/report/reason
    errcheck:
      exclude-functions: # a bufio.Writer keeps its first error for Flush
        - (*bufio.Writer).Write
        - (*bufio.Writer).WriteByte
        - (*bufio.Writer).WriteString
    modernize:
      disable:
        - slicesbackward # an index that counts down is clearer where the body does arithmetic on it
    misspell:
      ignore-rules:
        - decembre # French
    exhaustive:
      default-signifies-exhaustive: true
    funlen:
      lines: 80
      statements: 60
    gocognit:
      min-complexity: 30
  exclusions:
    presets:
      - std-error-handling
issues:
  max-issues-per-linter: 0
  max-same-issues: 0
formatters:
  enable:
    - gofmt
