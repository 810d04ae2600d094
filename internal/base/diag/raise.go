package diag

import "fmt"

// Reading ends at the first mistake, which unwinds the reader to its entry, as in go/parser.
type raised struct{ error }

// Raise unwinds to the nearest [Catch] or [Try], unless err is nil.
func Raise(err error) {
	if err != nil {
		panic(raised{err})
	}
}

// Must returns a value, or raises the error that came with it.
func Must[T any](value T, err error) T {
	Raise(err)
	return value
}

// Catch makes the function that defers it return what is raised within it.
func Catch(err *error) {
	switch r := recover().(type) {
	case nil:
	case raised:
		*err = r.error
	default:
		panic(r)
	}
}

// Try runs work, and returns what it raised, if anything.
func Try(work func()) (err error) {
	defer Catch(&err)
	work()
	return nil
}

// InFile is a mistake of a file as a whole.
func InFile(path, hint, format string, args ...any) error {
	return &Error{Pos: Pos{File: path}, Msg: fmt.Sprintf(format, args...), Hint: hint}
}
