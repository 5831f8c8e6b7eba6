.PHONY: build test test-go test-python race vet lint api fuzz bench bench-once dist

build:
	CGO_ENABLED=0 go build -o croque ./cmd/croque

test: test-go test-python

# Needs nothing but Go. Tests that use an outside tool skip without it, unless CI is set.
# MORE_MINIZINC lists further drivers, under each of which the tests that use MiniZinc run again.
test-go:
	go test ./...
	@set -e; for driver in $(MORE_MINIZINC); do \
		"$$driver" --version; \
		(export CI= PATH="$$(dirname "$$driver"):$$PATH"; \
			go test ./msc ./backend/internal/minizinc && go test ./cmd/croque -run TestScripts); \
	done

# Lints all Python code, checks the package's types, and tests it. It installs its tools into VENV.
VENV ?= .venv
test-python: $(VENV)/requirements.txt
	$(VENV)/bin/ruff check
	$(VENV)/bin/ruff format --check
	$(VENV)/bin/mypy
	$(VENV)/bin/pytest

$(VENV)/requirements.txt: backend/python/tests/requirements.txt
	python3 -m venv $(VENV)
	$(VENV)/bin/pip install --quiet --requirement $<
	cp $< $@

# Runs the code that threads share under the race detector, which needs a C compiler.
race:
	go test -race ./engine/internal/portfolio/...
	go test -race ./engine -run 'Threads|StoppedSolve|CallersPanic|SolutionsCanBeLeft'

vet:
	go vet ./...

lint:
	golangci-lint run ./...

# Needs apidiff, from golang.org/x/exp.
api:
	.ci/check-api

# Runs each Go benchmark once, so that none rots. It measures nothing.
bench-once:
	go test -run '^$$' -bench . -benchtime 1x -timeout 30m ./...

# Runs each fuzz target in turn. A finding is saved under its package's testdata/fuzz.
FUZZTIME ?= 30s
fuzz:
	@set -e; for package in $$(go list ./...); do \
		for target in $$(go test -list '^Fuzz' $$package | grep '^Fuzz'); do \
			go test -run '^$$' -fuzz "^$$target$$" -fuzztime $(FUZZTIME) $$package; \
		done; \
	done

# Compares Croque with its installed peers. BENCH holds the runner's arguments.
bench: build
	go run ./competition/bench --croque ./croque $(BENCH)

# Writes an archive and a wheel for each platform to dist/.
PLATFORMS ?= linux/amd64 linux/arm64 darwin/amd64 darwin/arm64 windows/amd64 windows/arm64
dist:
	sh cmd/croque/dist.sh $(PLATFORMS)
