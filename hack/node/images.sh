# shellcheck shell=bash
# Builds images and loads them into the node, with nothing pulled: bases are made of the host's
# programs, and the two stages of the Dockerfile that download are replaced by folders built here.

# buildah runs inside the node and keeps its storage there, so both go with the node.
node_buildah() { inside buildah --root "$state/buildah" --runroot /run/buildah "$@"; }

# host_image IMAGE PROGRAM [BUILDAH_CONFIG_FLAG...] makes an image of a host's program and its libraries.
host_image() {
  local image=$1 program=$2 rootfs=$state/rootfs container
  shift 2
  rm -rf "$rootfs"
  install -D "$program" "$rootfs/usr/local/bin/${program##*/}"
  { ldd "$program" || true; } | sed -n 's|^[^/]*\(/.*\) (0x.*|\1|p' | while read -r library; do
    install -D "$library" "$rootfs$library"
  done
  container=$(node_buildah from scratch)
  node_buildah copy --quiet "$container" "$rootfs" /
  node_buildah config --env PATH=/usr/local/bin "$@" "$container"
  node_buildah commit --quiet --rm --omit-timestamp "$container" "$image" >/dev/null
}

load_image() {
  node_buildah push --quiet "$1" "docker-archive:$state/image.tar:$1"
  inside ctr --namespace k8s.io images import --local "$state/image.tar" >/dev/null
  rm "$state/image.tar"
}

load_pause_image() {
  host_image "$pause_image" "$(type -P sleep)" --user 65535 --entrypoint '["sleep", "infinity"]'
  load_image "$pause_image"
}

# build_target TARGET IMAGE builds one target of the Dockerfile, unless the node has IMAGE already.
build_target() {
  [[ $(inside ctr --namespace k8s.io images list --quiet "name==$2") ]] && return
  say "Building the image $2"
  node_buildah build --quiet --pull-never --target "$1" --tag "$2" \
    --build-arg NODE_IMAGE=localhost/node --build-arg TARGETARCH="$(go env GOARCH)" \
    --build-context compile="$state/compile" --build-context toolchain="$toolchain" "$root" >/dev/null
  load_image "$2"
  node_buildah rmi "$2" >/dev/null
}

# install_toolchain does in the current folder what the Dockerfile's toolchain stage does.
install_toolchain() {
  mkdir out
  (cd out && npm_install "$root/internal/asc/toolchain" && rm -r node_modules/binaryen/bin)
}

# build_images sets davit_image and builder_image. Their tag follows their content, so that
# deploying restarts pods exactly when something changed.
build_images() {
  local toolchain tag
  toolchain=$cache/images/toolchain-$(fingerprint "$root/internal/asc/toolchain/package-lock.json")
  cached "$toolchain" install_toolchain

  say "Building davit"
  go build -C "$root" -ldflags '-s -w' -o "$state/compile/out/davit" ./cmd/davit
  chmod 755 "$state/compile/out/davit"
  # With no route out, the node's own certificate is the only one worth trusting.
  install -m 644 "$state/tls.crt" "$state/compile/out/ca-certificates.crt"

  node_buildah inspect --type image localhost/node &>/dev/null ||
    host_image localhost/node "$(node --print process.execPath)"
  tag=$(fingerprint "$state/compile/out/davit" "$root/Dockerfile" "$toolchain/out/package-lock.json")
  davit_image=localhost/davit:$tag builder_image=localhost/davit-builder:$tag
  build_target davit "$davit_image"
  build_target builder "$builder_image"
}
