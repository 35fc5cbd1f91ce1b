# shellcheck shell=bash
# Where a node lives, as hack/cluster and the scripts inside the node both see it.

export DAVIT_NODE=${DAVIT_NODE:-default}
[[ $DAVIT_NODE =~ ^[a-z0-9]{1,32}$ ]] || die "DAVIT_NODE must be 1 to 32 lower-case letters and digits"

node_name=davit-$DAVIT_NODE
state=/var/lib/davit-node/$DAVIT_NODE
cni_plugins=${CNI_PATH:-/usr/lib/cni}
pause_image=localhost/pause:1

# These addresses exist only in the node's network namespace, so all nodes use the same ones.
node_ip=10.200.0.1
pod_cidr=10.200.0.0/24
service_cidr=10.96.0.0/16
api_service_ip=10.96.0.1

# use_node points the command-line clients at the node.
use_node() {
  export PATH=$state/bin:$PATH KUBECONFIG=$state/admin.conf CONTAINERD_ADDRESS=$state/run/containerd.sock
  export CONTAINERD_SUPPRESS_DEPRECATION_WARNINGS=true
}

# await COMMAND... repeats COMMAND until it succeeds, for two minutes at most.
await() {
  local deadline=$((SECONDS + 120))
  until "$@" >/dev/null 2>&1; do
    ((SECONDS < deadline)) || die "timed out waiting for: $* (logs in $state/log)"
    sleep 0.2
  done
}
