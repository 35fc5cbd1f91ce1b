# shellcheck shell=bash
# The cgroup, named after the node, under which the kubelet puts pods.

create_cgroups() {
  local hierarchy controller setting
  if [[ -f /sys/fs/cgroup/cgroup.controllers ]]; then
    # Version 2: one tree, in which a group has only the controllers that its parent passes down.
    mkdir -p "/sys/fs/cgroup/$node_name"
    for controller in $(</sys/fs/cgroup/cgroup.controllers); do
      echo "+$controller" >/sys/fs/cgroup/cgroup.subtree_control
    done
    return
  fi
  for hierarchy in /sys/fs/cgroup/*/; do mkdir -p "$hierarchy$node_name"; done
  for setting in cpuset.cpus cpuset.mems; do
    cat "/sys/fs/cgroup/cpuset/$setting" >"/sys/fs/cgroup/cpuset/$node_name/$setting"
  done
}

# remove_cgroups fails while a process is still leaving one of them.
remove_cgroups() {
  local group
  for group in /sys/fs/cgroup/{,*/}"$node_name"; do
    [[ ! -d $group ]] || find "$group" -depth -type d -delete || return
  done
}
