package limit

import (
	"testing"
	"testing/fstest"
)

func TestCgroupsLowerTheMemory(t *testing.T) {
	const machine, self, v2, v1 = 9000, "proc/self/cgroup", "sys/fs/cgroup/", "sys/fs/cgroup/memory/"
	for name, test := range map[string]struct {
		files map[string]string
		want  Bytes
	}{
		"no groups":           {nil, machine},
		"no limit":            {map[string]string{self: "0::/job\n", v2 + "job/memory.max": "max\n"}, machine},
		"a parent's limit":    {map[string]string{self: "0::/job/step\n", v2 + "job/step/memory.max": "700\n", v2 + "job/memory.max": "500\n"}, 500},
		"a container":         {map[string]string{self: "0::/\n", v2 + "memory.max": "300\n"}, 300},
		"version 1":           {map[string]string{self: "5:cpu:/other\n4:memory:/docker/a\n", v1 + "memory.limit_in_bytes": "400\n", v2 + "other/memory.max": "1"}, 400},
		"version 1, no limit": {map[string]string{self: "4:memory:/\n", v1 + "memory.limit_in_bytes": "9223372036854771712\n"}, machine},
	} {
		root := fstest.MapFS{}
		for path, text := range test.files {
			root[path] = &fstest.MapFile{Data: []byte(text)}
		}
		if got := withinCgroups(root, machine); got != test.want {
			t.Errorf("%s: got %d, want %d", name, got, test.want)
		}
	}
}
