//go:build !linux

package hugepage

func advise([]byte) {}

// Reserve does nothing where there are no huge pages to ask for.
func Reserve(int) {}
