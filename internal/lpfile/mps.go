package lpfile

import (
	"strings"

	"github.com/shadowlp/shadowlp/internal/diag"
	"github.com/shadowlp/shadowlp/internal/problem"
)

// An mpsReader gathers what the sections of an MPS file state.
type mpsReader struct {
	scanner
	opts      Options
	section   string
	name      string
	sense     problem.Sense
	objective word // the row that OBJNAME names
	pending   bool // an OBJSENSE or OBJNAME header still lacks its word

	rows        []mpsRow
	columns     []mpsColumn
	entries     []mpsEntry
	rowIndex    map[string]int32
	columnIndex map[string]int32
	integers    bool               // between the markers of integer columns
	sets        map[string]*setUse // by section
}

// readMPS tries the free form and then the fixed. If both fail, the one that read further is
// taken to be the file's form, and its error is returned.
func readMPS(path, text string, opts Options) (*core, error) {
	var firstErr error
	furthest := -1
	for _, fixed := range []bool{false, true} {
		r := &mpsReader{
			scanner:     scanner{path: path, text: text, fixed: fixed, warned: map[string]bool{}},
			opts:        opts,
			rowIndex:    map[string]int32{},
			columnIndex: map[string]int32{},
			sets:        map[string]*setUse{"RHS": {}, "RANGES": {}, "BOUNDS": {}},
		}
		lp, err := r.read()
		if err == nil {
			return lp, nil
		}
		if r.rest > furthest {
			firstErr, furthest = err, r.rest
		}
	}
	return nil, firstErr
}

func (r *mpsReader) read() (*core, error) {
	for r.section != "ENDATA" {
		if !r.next() {
			return nil, r.cutShort()
		}
		if err := r.readLine(); err != nil {
			return nil, err
		}
	}
	r.checkSenseComment()
	return r.assemble()
}

func (r *mpsReader) cutShort() error {
	if r.section == "" {
		return &diag.Error{Pos: diag.Pos{File: r.path}, Msg: "the file is empty", Hint: "an MPS file has ROWS, COLUMNS and ENDATA"}
	}
	return r.errorAt(r.line.at, "if the file is complete, add ENDATA as its last line",
		"the file ends without ENDATA, so it may be cut short")
}

func (r *mpsReader) readLine() error {
	switch {
	case r.pending:
		return r.readSetting(r.trimmed(0))
	case r.section == "":
		// The first line is a header. If it is indented, the whole file may be.
		r.margin = r.trimmed(0).at - r.line.at
		return r.readHeader()
	case r.atHeader():
		return r.readHeader()
	}
	switch r.section {
	case "ROWS":
		return r.readRow()
	case "COLUMNS":
		return r.readColumn()
	case "RHS", "RANGES":
		return r.readRowValues()
	case "BOUNDS":
		return r.readBound()
	}
	w := r.splitFree()[0]
	return r.errorAt(w.at, "a header such as ROWS starts at the very beginning of its line", "%q belongs to no section", w.text)
}

// trimmed is the line from a byte on, without the blanks around it.
func (r *mpsReader) trimmed(from int) word {
	text := strings.TrimLeft(r.line.text[from:], " \t")
	return word{strings.TrimRight(text, " \t"), r.line.at + len(r.line.text) - len(text)}
}

func (r *mpsReader) readHeader() error {
	header := r.splitFree()[0]
	rest := r.trimmed(header.at - r.line.at + len(header.text))
	switch r.section = strings.ToUpper(header.text); r.section {
	case "NAME":
		if len(r.rows) > 0 {
			return r.errorAt(header.at, "if this is data, indent the line", "NAME comes after ROWS")
		}
		r.name = rest.text
	case "OBJSENSE", "OBJNAME":
		if r.pending = rest.text == ""; !r.pending {
			return r.readSetting(rest)
		}
	case "ROWS", "COLUMNS", "RHS", "RANGES", "BOUNDS":
		if len(r.words) > 2 {
			return r.errorAt(rest.at, "if this is data, indent the line", "unexpected text after the header %s", header.text)
		}
	case "ENDATA":
	case "QUADOBJ", "QMATRIX", "QSECTION", "QCMATRIX", "CSECTION", "SOS", "INDICATORS":
		return r.errorAt(header.at, notLinearHint,
			"the section %s is no part of a linear program", header.text)
	default:
		return r.errorAt(header.at, "the sections are NAME, OBJSENSE, OBJNAME, ROWS, COLUMNS, RHS, RANGES, BOUNDS and ENDATA; lines of data are indented",
			"unknown section %q", header.text)
	}
	return nil
}

// readSetting takes the word of an OBJSENSE or OBJNAME section.
func (r *mpsReader) readSetting(w word) error {
	r.pending = false
	if r.section == "OBJNAME" {
		r.objective = w
		return nil
	}
	switch strings.ToUpper(w.text) {
	case "MIN", "MINIMIZE":
		r.sense = problem.Minimize
	case "MAX", "MAXIMIZE":
		r.sense = problem.Maximize
	default:
		return r.errorAt(w.at, "write MIN or MAX", "OBJSENSE is followed by %q", w.text)
	}
	return nil
}

// checkSenseComment warns of PuLP's habit of recording the sense in a comment alone.
func (r *mpsReader) checkSenseComment() {
	at := strings.Index(r.text[:r.line.at], "*SENSE:Max")
	if at >= 0 && r.sense == problem.Minimize {
		r.warn("sense", at, "a comment says to maximize, but the file is minimized; to maximize it, add the line OBJSENSE MAX above ROWS")
	}
}
