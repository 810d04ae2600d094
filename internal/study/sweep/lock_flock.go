//go:build linux || darwin || freebsd || netbsd || openbsd

package sweep

import (
	"errors"
	"os"
	"syscall"
)

// lock claims a file until it is closed or the process ends. It fails only if another holds the
// file, since some cluster file systems have no locks at all.
func lock(file *os.File) bool {
	return !errors.Is(syscall.Flock(int(file.Fd()), syscall.LOCK_EX|syscall.LOCK_NB), syscall.EWOULDBLOCK)
}
