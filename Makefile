SHELL := /usr/bin/env bash
.SHELLFLAGS := -euo pipefail -c
.DEFAULT_GOAL := help

IMG ?= davit:dev
BUILDER_IMG ?= davit-builder:dev
CONTAINER_TOOL ?= docker
PACKAGES ?= ./...
FUZZTIME ?= 10s
VERSION ?= $(shell sed -n 's/^version: //p' config/chart/Chart.yaml)
PLATFORMS ?= linux/amd64 linux/arm64 darwin/amd64 darwin/arm64
IMAGE_PLATFORMS ?= linux/amd64,linux/arm64
DIST ?= dist
DIST_FLAGS ?= -trimpath

# A module of its own, which ./... does not reach.
EXAMPLE := examples/envtest

# As in hack/lib.sh: tools and product share Go's build cache only under one setting.
export CGO_ENABLED := 0

# Without a folder of the user's, etcd, kube-apiserver and kubectl are built and linked into bin/.
ifeq ($(KUBEBUILDER_ASSETS),)
export KUBEBUILDER_ASSETS := $(CURDIR)/bin
ENVTEST_TOOLS := kube-apiserver etcd kubectl
endif

##@ Try it

.PHONY: help
help: ## List these targets.
	@awk -F ':.*## ' '/^##@/ {printf "\n%s\n", substr($$0, 5)} /^[a-z0-9-]+:.*## / {printf "  %-12s %s\n", $$1, $$2}' Makefile

.PHONY: demo
demo: demo-programs ## Run the samples on a temporary API server and show the results.
	@exec bin/demo

.PHONY: dev
dev: demo-programs ## Keep a temporary API server with Davit running until Ctrl-C.
	@exec bin/demo --stay

.PHONY: demo-programs
demo-programs: envtest build
	@go build -o bin/demo ./hack/demo

##@ Develop

.PHONY: build
build: ## Build bin/davit.
	@echo '==> Building bin/davit (a few minutes on two cores the first time, then seconds)' >&2
	@go build -o bin/davit ./cmd/davit

.PHONY: generate
generate: ## Regenerate the DeepCopy methods.
	@hack/tool controller-gen
	bin/controller-gen object paths=./api/...

.PHONY: manifests
manifests: ## Regenerate the CRDs, the manager's ClusterRole, docs/api.md, install.yaml and the chart's copies.
	@hack/tool controller-gen $(filter kubectl,$(ENVTEST_TOOLS))
	bin/controller-gen crd paths=./api/... output:crd:artifacts:config=config/crd/bases
	bin/controller-gen rbac:roleName=manager-role paths=./controllers/... output:rbac:artifacts:config=config/rbac
	go run ./hack/apidocs docs/api.md config/crd/bases/*.yaml
	hack/package

.PHONY: tidy
tidy: ## Tidy go.mod, and the example's after it.
	go mod tidy
	go -C $(EXAMPLE) mod tidy

.PHONY: verify
verify: ## Fail if a generated file or go.mod is out of date.
	hack/unchanged $(MAKE) --no-print-directory generate manifests
	go mod tidy -diff
	go -C $(EXAMPLE) mod tidy -diff

.PHONY: compat
compat: ## Fail if a Go name, a CRD field, a command or a flag of the last release is broken.
	@hack/compat

.PHONY: lint
lint: ## Run go vet, golangci-lint and the TypeScript compiler's checks.
	@hack/tool golangci-lint
	go vet -tags e2e ./...
	go -C $(EXAMPLE) vet ./...
	bin/golangci-lint run
	cd $(EXAMPLE) && $(CURDIR)/bin/golangci-lint run
	hack/typecheck

##@ Test

.PHONY: envtest
envtest: ## Link etcd, kube-apiserver and kubectl into bin/, unless KUBEBUILDER_ASSETS is set.
	@$(if $(ENVTEST_TOOLS),hack/tool $(ENVTEST_TOOLS),:)

.PHONY: test
test: envtest ## Run the unit and envtest suites (of PACKAGES).
	@$(if $(filter ./... ./config%,$(PACKAGES)),hack/tool helm,:)
	@hack/test $(PACKAGES)
	@$(if $(filter ./... ./davittest%,$(PACKAGES)),go -C $(EXAMPLE) test -vet=off ./...,:)

.PHONY: fuzz
fuzz: ## Run each fuzz target (of PACKAGES) for FUZZTIME.
	@hack/fuzz $(FUZZTIME) $(PACKAGES)

.PHONY: test-e2e
test-e2e: ## Run the end-to-end suite on a real node (needs root), or on kubectl's context E2E_CONTEXT.
	@hack/test-e2e $(E2E_FLAGS)

.PHONY: test-faults
test-faults: ## Run the long form of the fault specs on a real node (needs root).
	@hack/test-e2e --ginkgo.label-filter=faults --long-faults $(E2E_FLAGS)

.PHONY: bench
bench: envtest build ## Measure Davit beside workerd and the bare API server (needs Linux and wrk).
	@hack/bench $(BENCH_FLAGS)

.PHONY: test-install
test-install: envtest ## Install from a release archive and from a clone of HEAD, and run guests with each.
	@hack/tool tsc
	go test -tags e2e -vet=off -count=1 -timeout 30m ./test/install

##@ Ship

.PHONY: dist
dist: ## Write release VERSION into DIST: archives for PLATFORMS, and the chart and manifest for IMG and BUILDER_IMG.
	@VERSION='$(VERSION)' IMG='$(IMG)' BUILDER_IMG='$(BUILDER_IMG)' DIST_FLAGS='$(DIST_FLAGS)' hack/dist '$(DIST)' $(PLATFORMS)

.PHONY: images
images: ## Build the images IMG and BUILDER_IMG for this machine. Their program reports VERSION.
	$(CONTAINER_TOOL) build --build-arg VERSION=$(VERSION) --target davit --tag $(IMG) .
	$(CONTAINER_TOOL) build --build-arg VERSION=$(VERSION) --target builder --tag $(BUILDER_IMG) .

.PHONY: push-images
push-images: ## Build IMG and BUILDER_IMG for all IMAGE_PLATFORMS, and push them (needs buildx).
	$(CONTAINER_TOOL) buildx build --platform $(IMAGE_PLATFORMS) --build-arg VERSION=$(VERSION) --target davit --tag $(IMG) --push .
	$(CONTAINER_TOOL) buildx build --platform $(IMAGE_PLATFORMS) --build-arg VERSION=$(VERSION) --target builder --tag $(BUILDER_IMG) --push .

.PHONY: deploy
deploy: ## Install Davit with those images in kubectl's current cluster.
	hack/deploy $(IMG) $(BUILDER_IMG)
