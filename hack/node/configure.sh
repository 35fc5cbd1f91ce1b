# shellcheck shell=bash
# The node's credentials and configuration files, written into the current folder.

# One self-signed key serves the API, signs service account tokens and lets the API server call the kubelet.
write_credentials() {
  openssl req -x509 -newkey rsa:2048 -nodes -days 365 -subj "/CN=$node_name" -keyout tls.key -out tls.crt \
    -addext "subjectAltName=IP:$node_ip,IP:127.0.0.1,IP:$api_service_ip"
  local token
  token=$(openssl rand -hex 16)
  echo "$token,admin,admin,system:masters" >tokens.csv
  cat >"$KUBECONFIG" <<YAML
apiVersion: v1
kind: Config
clusters: [{name: davit-node, cluster: {server: "https://$node_ip:6443", certificate-authority: $state/tls.crt}}]
users: [{name: admin, user: {token: "$token"}}]
contexts: [{name: davit-node, context: {cluster: davit-node, user: admin}}]
current-context: davit-node
YAML
}

write_runtime_config() {
  mkdir cni
  cat >cni/10-bridge.conflist <<JSON
{
  "cniVersion": "1.0.0",
  "name": "davit",
  "plugins": [{
    "type": "bridge", "bridge": "cni0", "isGateway": true, "hairpinMode": true,
    "ipam": {
      "type": "host-local", "dataDir": "$state/ipam",
      "ranges": [[{"subnet": "$pod_cidr"}]], "routes": [{"dst": "0.0.0.0/0"}]
    }
  }]
}
JSON
  cat >containerd.toml <<TOML
version = 3
root = "$state/containerd"
state = "/run/containerd"
grpc.address = "$CONTAINERD_ADDRESS"

[plugins.'io.containerd.cri.v1.images'.pinned_images]
sandbox = "$pause_image"

[plugins.'io.containerd.cri.v1.runtime']
restrict_oom_score_adj = true
cni = { bin_dirs = ["$cni_plugins"], conf_dir = "$state/cni" }

[plugins.'io.containerd.internal.v1.opt']
path = "$state/opt"
TOML
}

write_kubelet_config() {
  cat >kubelet.yaml <<YAML
apiVersion: kubelet.config.k8s.io/v1beta1
kind: KubeletConfiguration
containerRuntimeEndpoint: unix://$CONTAINERD_ADDRESS
failCgroupV1: false
failSwapOn: false
cgroupDriver: cgroupfs
cgroupRoot: /$node_name
resolvConf: ""
volumePluginDir: $state/volume-plugins
evictionHard: {memory.available: 100Mi}
imageGCHighThresholdPercent: 100 # A collected image could not be pulled again.
authentication:
  anonymous: {enabled: false}
  webhook: {enabled: false}
  x509: {clientCAFile: $state/tls.crt}
authorization: {mode: AlwaysAllow}
YAML
}
