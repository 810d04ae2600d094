// Package diag describes a mistake in a user's file: where it is, what is wrong and what to do.
package diag

import (
	"errors"
	"fmt"
	"io/fs"
	"os"
	"strings"
	"unicode/utf8"
)

// A Pos is a place in a file. Lines and columns count from 1, columns in characters; 0 is unknown.
type Pos struct {
	File      string
	Line, Col int
}

// Locate gives the position of a byte of a file's text, and the line that holds it.
func Locate(file, text string, offset int) (Pos, string) {
	start := strings.LastIndexByte(text[:offset], '\n') + 1
	line, _, _ := strings.Cut(text[start:], "\n")
	return Pos{file, strings.Count(text[:start], "\n") + 1, utf8.RuneCountInString(text[start:offset]) + 1}, line
}

// String gives "file:line:column", as far as they are known.
func (p Pos) String() string {
	switch {
	case p.Line == 0:
		return p.File
	case p.Col == 0:
		return fmt.Sprintf("%s:%d", p.File, p.Line)
	}
	return fmt.Sprintf("%s:%d:%d", p.File, p.Line, p.Col)
}

// An Error is a mistake in a user's file. It prints as
//
//	plant.shadow:12:14: unknown name "demnd"
//	    make[t] >= demnd[t];
//	               ^
//	  hint: did you mean "demand"?
type Error struct {
	Pos    Pos
	Msg    string // what is wrong
	Source string // the text of the line at Pos, if there is one to show
	Hint   string // what to do
}

func (e *Error) Error() string {
	var b strings.Builder
	if place := e.Pos.String(); place != "" {
		b.WriteString(place + ": ")
	}
	b.WriteString(Printable(e.Msg))
	if e.Source != "" {
		b.WriteString(excerpt(e.Source, e.Pos.Col))
	}
	if e.Hint != "" {
		b.WriteString("\n  hint: " + Printable(e.Hint))
	}
	return b.String()
}

// Cause is what the operating system says of a file, without the path that it repeats.
func Cause(err error) error {
	if pathErr, ok := errors.AsType[*fs.PathError](err); ok {
		return pathErr.Err
	} else if linkErr, ok := errors.AsType[*os.LinkError](err); ok {
		return linkErr.Err
	}
	return err
}

// excerptWidth is the most characters of a line that an error shows.
const excerptWidth = 100

// excerpt shows the part of a line around col, with a caret under col if that is known.
func excerpt(line string, col int) string {
	text := []rune(Printable(line))
	caret := min(col-1, len(text))
	if skip := caret - excerptWidth*3/4; skip > 0 && len(text) > excerptWidth {
		text = append([]rune{'…'}, text[skip+1:]...)
		caret -= skip
	}
	if len(text) > excerptWidth {
		text = append(text[:excerptWidth], '…')
	}
	shown := "\n    " + string(text)
	if col > 0 {
		shown += "\n    " + strings.Repeat(" ", Width(string(text[:caret]))) + "^"
	}
	return shown
}
