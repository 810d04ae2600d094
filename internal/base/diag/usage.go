package diag

// Usage is a mistake that lies in no file, but in how a run was asked for.
func Usage(what, hint string) error { return &Error{Msg: what, Hint: hint} }
