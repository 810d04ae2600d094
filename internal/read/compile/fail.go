package compile

import (
	"fmt"
	"slices"

	"github.com/shadowlp/shadowlp/internal/base/diag"
	"github.com/shadowlp/shadowlp/internal/model/series"
	"github.com/shadowlp/shadowlp/internal/read/syntax"
)

// A place is a part of the model's tree.
type place interface{ Place() syntax.Pos }

func (c *compiler) errorAt(at place, hint, format string, args ...any) *diag.Error {
	err := c.file.Errorf(at.Place(), format, args...)
	err.Hint = hint
	return err
}

func (c *compiler) fail(at place, hint, format string, args ...any) {
	diag.Raise(c.errorAt(at, hint, format, args...))
}

func (c *compiler) warn(at place, format string, args ...any) {
	warning := c.file.Errorf(at.Place(), format, args...)
	c.model.Warnings = append(c.model.Warnings, fmt.Sprintf("%s: %s", warning.Pos, warning.Msg))
}

func (c *compiler) warnOnce(at place, format string, args ...any) {
	c.warn(at, format, args...)
	if last := len(c.model.Warnings) - 1; slices.Index(c.model.Warnings, c.model.Warnings[last]) < last {
		c.model.Warnings = c.model.Warnings[:last]
	}
}

// failHere is fail for a mistake that may hold for only some indices, which it names.
func (s scope) failHere(at place, hint, format string, args ...any) {
	diag.Raise(s.faultAt(0, at, hint, format, args...))
}

// faultAt describes a mistake with the indices as they are in period t or, if t is 0, in all.
func (s scope) faultAt(t int, at place, hint, format string, args ...any) *diag.Error {
	err := s.errorAt(at, hint, format, args...)
	err.Msg += s.indices(t)
	return err
}

// undefined is a datum whose every use is the given mistake.
func undefined(err error) series.Series {
	return series.Undefined(func(int) error { return err })
}
