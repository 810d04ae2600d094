package table

import (
	"fmt"
	"strconv"

	"github.com/shadowlp/shadowlp/internal/base/diag"
)

// A place is where a field stands: at a line and a column of a text, or in a cell of a sheet.
type place struct {
	diag.Pos
	cell string // such as B7
	text string // of its line or row
}

// where says "on line 7" or "in cell B7".
func (g *grid) where(f field) string {
	p := g.place(f.at)
	if p.cell != "" {
		return "in cell " + p.cell
	}
	return "on line " + strconv.Itoa(p.Line)
}

// fault puts a message at a place, which may be nowhere in particular.
func (g *grid) fault(p place, message, hint string) *diag.Error {
	switch {
	case p.cell != "":
		message = fmt.Sprintf("sheet %q, cell %s: %s", g.sheet, p.cell, message)
	case g.sheet != "":
		message = fmt.Sprintf("sheet %q: %s", g.sheet, message)
	}
	if len(g.otherSheets) > 0 {
		hint += fmt.Sprintf("; if the table is on another sheet, write sheet %q", g.otherSheets[0])
		if len(g.otherSheets) > 1 {
			hint += " or one of " + quoted(g.otherSheets[1:])
		}
	}
	return &diag.Error{Pos: diag.Pos{File: g.path, Line: p.Line, Col: p.Col}, Source: p.text, Msg: message, Hint: hint}
}

// fail raises a fault of the file as a whole.
func (g *grid) fail(hint, format string, args ...any) {
	diag.Raise(g.fault(place{}, fmt.Sprintf(format, args...), hint))
}

func (g *grid) failAt(f field, hint, format string, args ...any) {
	diag.Raise(g.errorAt(f, hint, format, args...))
}

func (g *grid) errorAt(f field, hint, format string, args ...any) error {
	return g.fault(g.place(f.at), fmt.Sprintf(format, args...), hint)
}

func (g *grid) warn(p place, format string, args ...any) {
	e := g.fault(place{Pos: diag.Pos{Line: p.Line}, cell: p.cell}, fmt.Sprintf(format, args...), "")
	g.warnings = append(g.warnings, diag.Printable(e.Pos.String()+": "+e.Msg))
}

// mostWarnings bounds those of one file, since finding each place takes a pass over the text.
const mostWarnings = 100

func (g *grid) warnAt(f field, format string, args ...any) {
	switch {
	case len(g.warnings) < mostWarnings:
		g.warn(g.place(f.at), format, args...)
	case len(g.warnings) == mostWarnings:
		g.warn(place{}, "further warnings about this file are left out")
	}
}

// warnOf gives one warning for many fields, whose texts take the place of the format's first verb.
func (g *grid) warnOf(fields []field, format string, args ...any) {
	if len(fields) > 0 {
		g.warnAt(fields[0], format, append([]any{list(fields)}, args...)...)
	}
}
