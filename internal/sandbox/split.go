package sandbox

// minParentShare holds a runner's caches and the bodies that it buffers.
const minParentShare = 192 << 20

// SplitMemory divides the memory limit of a runner. The parent process gets a
// quarter, but at least minParentShare and at most half. No limit gives two zeros.
func SplitMemory(limit int64) (parent, workers int64) {
	parent = min(max(limit/4, minParentShare), limit/2)
	return parent, limit - parent
}

// CanHold reports whether a runner with a memory limit could start a call that
// has a limit of its own, if the call's code took no room.
func CanHold(runnerLimit, callLimit int64) bool {
	var call job
	call.Limits.MemoryBytes = callLimit
	_, workers := SplitMemory(runnerLimit)
	return baseBytes+allowanceFor(&call, 0) <= workers
}
