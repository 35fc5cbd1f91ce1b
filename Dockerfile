# Two images:
#   docker build --tag davit:dev .                            the manager, runners and publishing
#   docker build --tag davit-builder:dev --target builder .   the same with Node and asc, for compiling
# Each builds for linux/amd64 and linux/arm64 on either, with no emulator, since no command runs in
# the last two stages. Any user can read and run all of their files.

ARG GO_IMAGE=golang:1.26
ARG NODE_IMAGE=node:22-slim
ARG BASE_IMAGE=scratch

# Only the first two stages download, and each leaves its result in /out. To build offline, replace
# them with folders, as hack/cluster does: --build-context compile=DIR --build-context toolchain=DIR.
FROM --platform=$BUILDPLATFORM ${GO_IMAGE} AS compile
ARG TARGETARCH
ARG VERSION=""
WORKDIR /src
COPY . .
RUN --mount=type=cache,target=/go/pkg/mod --mount=type=cache,target=/root/.cache/go-build \
    CGO_ENABLED=0 GOOS=linux GOARCH=$TARGETARCH go build -trimpath -o /out/davit \
      -ldflags "-s -w -X davit.dev/davit/cmd/davit/internal/cli.version=${VERSION:+v${VERSION#v}}" ./cmd/davit \
    && cp /etc/ssl/certs/ca-certificates.crt /out/ && chmod -R a+rX /out

FROM --platform=$BUILDPLATFORM ${NODE_IMAGE} AS toolchain
WORKDIR /out
COPY internal/asc/toolchain/package.json internal/asc/toolchain/package-lock.json ./
# asc uses Binaryen as a library; its commands are most of the package.
RUN npm ci --ignore-scripts --no-audit --no-fund && rm -r node_modules/binaryen/bin && chmod -R a+rX .

FROM ${NODE_IMAGE} AS builder
COPY --from=toolchain /out /opt/davit/toolchain
COPY --from=compile /out/ca-certificates.crt /etc/ssl/certs/
COPY --from=compile /out/davit /usr/local/bin/
ENV DAVIT_TOOLCHAIN=/opt/davit/toolchain
USER 65532:65532
ENTRYPOINT ["/usr/local/bin/davit"]

FROM ${BASE_IMAGE} AS davit
COPY --from=compile /out/ca-certificates.crt /etc/ssl/certs/
COPY --from=compile /out/davit /usr/local/bin/
USER 65532:65532
ENTRYPOINT ["/usr/local/bin/davit"]
