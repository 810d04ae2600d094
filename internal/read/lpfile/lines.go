package lpfile

import (
	"fmt"
	"strings"
	"unicode/utf8"

	"github.com/shadowlp/shadowlp/internal/base/diag"
)

// A word is a field of a line.
type word struct {
	text string
	at   int // the offset of its first byte in the file
}

// A scanner steps through the lines of a file in MPS style, and places errors and warnings in it.
type scanner struct {
	path, text string
	fixed      bool   // fields lie at fixed positions, and are not split at blanks
	margin     int    // the blanks that every line so far has started with
	line       word   // the current line
	rest       int    // the offset of the next line
	words      []word // valid until the next line is split
	section    string // the latest header, in upper case
	pending    bool   // that header lacks its word, so the next line is no header wherever it starts
	warnings   []string
	warned     map[string]bool
}

// inEitherForm reads a file in the free form and, if that fails, in the fixed. If both fail, the
// one that read further is taken to be the file's form, and its error is returned.
func inEitherForm[T any](path, text string, read func(*scanner) *T) (result *T, err error) {
	furthest := -1
	for _, fixed := range []bool{false, true} {
		s := &scanner{path: path, text: text, fixed: fixed, warned: map[string]bool{}}
		fault := diag.Try(func() { result = read(s) })
		if fault == nil {
			return result, nil
		}
		if s.rest > furthest {
			err, furthest = fault, s.rest
		}
	}
	return nil, err
}

// eachLine reads headers and lines of data up to ENDATA. The hint is for an empty file.
func (s *scanner) eachLine(readHeader func(header, rest word), readData func(), emptyHint string) {
	for s.section != "ENDATA" {
		more := s.next()
		switch {
		case !more && s.line.text == "":
			diag.Raise(diag.InFile(s.path, emptyHint, "the file is empty"))
		case !more:
			s.failAt(s.line.at, "if the file is complete, add ENDATA as its last line", "the file ends without ENDATA, so it may be cut short")
		case s.section != "" && (s.pending || isBlank(s.line.text[0])):
			readData()
		default:
			header := s.splitFree()[0]
			if s.section == "" { // if the first header is indented, the whole file may be
				s.margin = header.at - s.line.at
			}
			s.section = strings.ToUpper(header.text)
			readHeader(header, s.trimmed(header.at-s.line.at+len(header.text)))
		}
	}
}

// next moves to the next line that is neither blank nor a comment.
func (s *scanner) next() bool {
	for s.rest < len(s.text) {
		line, _, _ := strings.Cut(s.text[s.rest:], "\n")
		start := s.rest
		s.rest += len(line) + 1
		text := strings.TrimLeft(line, " \t")
		indent := len(line) - len(text)
		if text == "" || (text[0] == '*' && indent <= s.margin) {
			continue
		}
		s.margin = min(s.margin, indent)
		s.line = word{line[s.margin:], start + s.margin}
		return true
	}
	return false
}

func isBlank(c byte) bool { return c == ' ' || c == '\t' }

// trimmed is the line from a byte on, without the blanks around it.
func (s *scanner) trimmed(from int) word {
	text := strings.TrimLeft(s.line.text[from:], " \t")
	return word{strings.TrimRight(text, " \t"), s.line.at + len(s.line.text) - len(text)}
}

func (s *scanner) malformed(fields string) {
	s.failAt(s.trimmed(0).at, "a line of "+s.section+" holds "+fields, "cannot read %q", s.trimmed(0).text)
}

// splitFree splits the line at blanks.
func (s *scanner) splitFree() []word {
	s.words = s.words[:0]
	line := s.line.text
	for i := 0; i < len(line); i++ {
		start := i
		for i < len(line) && !isBlank(line[i]) {
			i++
		}
		if i > start {
			s.words = append(s.words, word{line[start:i], s.line.at + start})
		}
	}
	return s.words
}

// split returns the fields of a data line that are not empty, up to any comment. A comment starts
// with a "$" that follows at least skip fields and does not open a declared name.
func (s *scanner) split(skip int, declared map[string]int32) []word {
	stray := -1
	if s.fixed {
		stray = s.splitFixed()
	} else {
		s.splitFree()
	}
	for i, w := range s.words {
		if i < skip || w.text[0] != '$' || (stray >= 0 && stray < w.at) {
			continue
		}
		if _, ok := declared[w.text]; !ok {
			return s.words[:i]
		}
	}
	if stray >= 0 {
		s.failAt(stray, "fields start at positions 2, 5, 15, 25, 40 and 50; names may hold spaces only if every line keeps to them",
			"text lies outside the fields of fixed-form MPS")
	}
	return s.words
}

// splitFixed cuts the six fields out of the line. It returns the offset of the first character
// that lies in none of them, or -1. Positions from 73 on held the numbers of punched cards.
func (s *scanner) splitFixed() (stray int) {
	s.words, stray = s.words[:0], -1
	line, at := s.line.text, s.line.at
	// Gaps and fields alternate.
	for i, width := range [...]int{1, 2, 1, 8, 2, 8, 2, 12, 3, 8, 2, 12, 11} {
		size := 0
		for ; width > 0 && size < len(line); width-- {
			_, n := utf8.DecodeRuneInString(line[size:])
			size += n
		}
		text := strings.TrimLeft(line[:size], " ")
		switch start := at + size - len(text); {
		case text == "":
		case i%2 == 1:
			s.words = append(s.words, word{strings.TrimRight(text, " "), start})
		case stray < 0:
			stray = start
		}
		line, at = line[size:], at+size
	}
	return stray
}

func (s *scanner) failAt(at int, hint, format string, args ...any) {
	pos, line := diag.Locate(s.path, s.text, at)
	diag.Raise(&diag.Error{Pos: pos, Source: line, Msg: fmt.Sprintf(format, args...), Hint: hint})
}

// warn gives the first warning of each kind, so that a habit of the file's writer is named once.
func (s *scanner) warn(kind string, at int, format string, args ...any) {
	if s.warned[kind] {
		return
	}
	s.warned[kind] = true
	pos, _ := diag.Locate(s.path, s.text, at)
	pos.Col = 0
	s.warnings = append(s.warnings, pos.String()+": "+diag.Printable(fmt.Sprintf(format, args...)))
}
