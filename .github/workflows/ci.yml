name: CI
on: [push, pull_request]
permissions:
  contents: read
jobs:
  checks:
    runs-on: ubuntu-latest
    steps:
      - uses: actions/checkout@v4
        with:
          fetch-depth: 0 # the Go API is compared with an earlier release
      - uses: actions/setup-go@v5
        with:
          go-version-file: go.mod
      # Installs its tools, and runs Go's tests and linters, pytest, ruff and mypy.
      - run: .ci/run
