# What the CRDs refuse although the release accepted it, and why that is worth it.
# Each change is a line as hack/compat prints it. Only a tightened bound, pattern or
# rule can be listed, and a line that matches no change fails the check.
#
# - reason: A larger number cannot be decoded, and would stop the manager's watch.
#   changes:
#   - 'Function v1alpha1 spec.limits.maxStackSize: maximum 1000000 added'
