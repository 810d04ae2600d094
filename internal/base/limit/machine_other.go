//go:build !linux && !darwin && !windows

package limit

func machineMemory() Bytes { return 0 }
