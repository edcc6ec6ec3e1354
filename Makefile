BENCH ?= Cells|Ground|Life|Pipe|Place|Round|Traffic|SlowLink|Scale|Year
BENCHTIME ?= 3x
FUZZTIME ?= 10s
SOAKTIME ?= 20m

LINT_VERSION := v2.15.0
LINT := bin/golangci-lint-$(LINT_VERSION)

NFPM_VERSION := v2.45.2
NFPM := bin/nfpm-$(NFPM_VERSION)
PLATFORMS ?= linux-amd64 linux-arm64 darwin-arm64

# The flags of scripts/dist, so that each target finds what another has compiled.
build vet lint cross $(LINT) $(NFPM): export CGO_ENABLED := 0
build vet lint cross $(LINT) $(NFPM): export GOFLAGS := $(GOFLAGS) -trimpath

.PHONY: build dist test test-compose test-deploy bench soak lint vet cross fuzz help

build: ## Build the commands into bin/
	go build -o bin/ ./cmd/...

dist: $(NFPM) ## Build the tarballs and .deb packages of a release into dist/
	scripts/dist $(NFPM) dist $(PLATFORMS)

test: ## Install the programs that the tests lack, then test with the race detector
	scripts/install-tools
	go test -race -timeout 30m -vet=off -gcflags=all=-dwarf=false ./...

test-compose: ## Test docker-compose.yml, on stand-ins for its base images
	scripts/install-tools compose
	images=$$(test/standin/build) && env $$images go test -tags compose -count=1 -v ./cmd/internal/e2e/composetest

test-deploy: $(NFPM) ## Deploy a release to containers with systemd and sshd, and run SARA on them
	scripts/install-tools deploy
	scripts/install-tools board >/dev/null & \
		scripts/dist $(NFPM) bin/test-dist linux-$$(go env GOHOSTARCH) && wait $$!
	go test -tags deploy -count=1 -v ./cmd/internal/e2e/deploytest -dist "$(CURDIR)/bin/test-dist"

bench: ## Measure each line of docs/scaling.md beside its baseline; BENCH picks some
	scripts/install-tools
	scripts/install-tools bench
	CI=true go test -p 1 -run '^$$' -bench '$(BENCH)' -benchtime $(BENCHTIME) -timeout 0 ./test/bench $(BENCHFLAGS)
	CI=true go test -run '^$$' -bench '$(BENCH)' -benchtime 30x ./store/...

soak: ## Run 200 agents under churn for SOAKTIME (default 20m), and look for leaks
	scripts/install-tools
	CI=true go test ./cmd/internal/e2e/faulttest -run '^TestSoak$$' -v -timeout 0 -soak $(SOAKTIME)

lint: $(LINT) ## Lint all code, tests included
	$(LINT) run --allow-parallel-runners --build-tags compose,deploy ./...

vet: ## Run go vet
	go vet -tags compose,deploy ./...

cross: ## Build for boards and laptops into bin/OS-ARCH/
	GOOS=linux GOARCH=amd64 go build -o bin/linux-amd64/ ./cmd/...
	GOOS=linux GOARCH=arm64 go build -o bin/linux-arm64/ ./cmd/...
	GOOS=linux GOARCH=arm GOARM=6 go build -o bin/linux-armv6/ ./cmd/saraband-agent
	GOOS=darwin GOARCH=arm64 go build -o bin/darwin-arm64/ ./cmd/saraband

fuzz: ## Run each fuzz target for FUZZTIME (default 10s)
	scripts/fuzz $(FUZZTIME)

help: ## List the targets
	@awk -F ':.*## ' '/^[a-z-]+:.*## / { printf "%-13s %s\n", $$1, $$2 }' $(MAKEFILE_LIST)

# The version is in the name, so that a new one is installed when it changes.
$(LINT):
	GOBIN="$(CURDIR)/bin" go install github.com/golangci/golangci-lint/v2/cmd/golangci-lint@$(LINT_VERSION)
	mv bin/golangci-lint $@

$(NFPM):
	GOBIN="$(CURDIR)/bin" go install github.com/goreleaser/nfpm/v2/cmd/nfpm@$(NFPM_VERSION)
	mv bin/nfpm $@
