package limit

import "golang.org/x/sys/unix"

func machineMemory() Bytes {
	size, _ := unix.SysctlUint64("hw.memsize") // 0 if it fails
	return Bytes(size)
}
