# The image of the manager and of every runner. A digest wins over a tag.
image:
  repository: davit
  tag: "" # The chart's appVersion.
  digest: ""
# The image of build Jobs: the same program, with the AssemblyScript compiler.
builderImage:
  repository: davit-builder
  tag: "" # The tag of `image`.
  digest: ""
# Always, IfNotPresent or Never, for every pod. By default Kubernetes chooses.
imagePullPolicy: ""
# Secrets, as [{name: pull}], that may pull both images. Davit does not copy them:
# each must exist in the release's namespace and in every tenant's.
imagePullSecrets: []

crds:
  # Install and upgrade the CRDs. Helm never deletes them.
  enabled: true
networkPolicies:
  # Give runner and build pods a NetworkPolicy.
  enabled: true
  # Allow the API server's port at any address, not only at its own. Cilium needs this,
  # also as GKE Dataplane V2. Where that port is 443, it opens HTTPS to every address.
  apiServerByPort: false
serviceMonitors:
  # Let the Prometheus operator scrape the manager and the runners. This needs its CRDs.
  enabled: false
  # What your Prometheus selects ServiceMonitors by.
  labels: {}
dashboard:
  # Offer the dashboard to Grafana's sidecar, in a ConfigMap.
  enabled: false

# The rest is for the manager's pods. A Tenant sets these things for its runners.

# One manager leads, and the others stand by.
replicas: 1
resources:
  requests:
    cpu: 100m
    memory: 128Mi
  limits:
    # Covers the worker processes that check JavaScript and WASM.
    memory: 1Gi
# Your labels are added to this one, which cannot be changed.
nodeSelector:
  kubernetes.io/os: linux
tolerations: []
affinity: {}
topologySpreadConstraints: []
priorityClassName: ""
podLabels: {}
podAnnotations: {}
# More flags; `davit manager --help` lists them.
extraArgs: []
# More environment variables, as in a pod's spec.
extraEnv: []
