# The manager learns from its environment which images to give runners and builds.
# This makes an overlay's `images` list rename those too.
images:
- kind: Deployment
  path: spec/template/spec/containers[]/env[]/value
