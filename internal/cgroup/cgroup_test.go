package cgroup

import (
	"testing"
	"testing/fstest"
)

func TestRead(t *testing.T) {
	const own, top = "proc/self/cgroup", "sys/fs/cgroup/"
	for name, test := range map[string]struct {
		files map[string]string
		want  Memory
	}{
		"no cgroups": {},
		"a pod on v2": {
			map[string]string{own: "0::/", top + "memory.max": "1073741824", top + "memory.oom.group": "1"},
			Memory{Limit: 1 << 30, KillsAll: true},
		},
		"no limit on v2": {map[string]string{own: "0::/", top + "memory.max": "max", top + "memory.oom.group": "0"}, Memory{}},
		"a tighter parent": {
			map[string]string{own: "0::/a/b", top + "a/b/memory.max": "9000", top + "a/memory.max": "8000", top + "c/memory.max": "1"},
			Memory{Limit: 8000},
		},
		"a pod on v1, which sees its group as the top": {
			map[string]string{own: "5:cpu:/x\n4:memory:/kubepods/pod\n0::/", top + "memory/memory.limit_in_bytes": "4096"},
			Memory{Limit: 4096},
		},
		"no limit on v1": {map[string]string{own: "4:memory:/", top + "memory/memory.limit_in_bytes": "9223372036854771712"}, Memory{}},
	} {
		root := fstest.MapFS{}
		for path, text := range test.files {
			root[path] = &fstest.MapFile{Data: []byte(text + "\n")}
		}
		if got := read(root); got != test.want {
			t.Errorf("%s: got %+v, want %+v", name, got, test.want)
		}
	}
}
