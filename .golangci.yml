version: "2"
run:
  build-tags: [e2e]
  allow-parallel-runners: true
linters:
  default: none
  enable:
  - errcheck
  - errorlint
  - ineffassign
  - misspell
  - modernize
  - revive
  - staticcheck
  - unparam
  - unused
  exclusions:
    presets: [std-error-handling]
    rules:
    # Ginkgo and Gomega are made to be imported with a dot.
    - path: _test\.go$|^test/
      text: dot.imports
formatters:
  enable: [gofmt]
issues:
  max-issues-per-linter: 0
  max-same-issues: 0
