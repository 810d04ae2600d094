package lpfile

import (
	"strings"

	"github.com/shadowlp/shadowlp/internal/model/problem"
)

// An mpsReader gathers what the sections of an MPS file state.
type mpsReader struct {
	*scanner
	opts      Options
	name      string
	sense     problem.Sense
	objective word // the row that OBJNAME names

	rows        []mpsRow
	columns     []mpsColumn
	entries     []mpsEntry
	rowIndex    map[string]int32
	columnIndex map[string]int32
	integers    bool               // between the markers of integer columns
	sets        map[string]*setUse // by section
}

func readMPS(path, text string, opts Options) (*core, error) {
	return inEitherForm(path, text, func(s *scanner) *core {
		r := &mpsReader{
			scanner:     s,
			opts:        opts,
			rowIndex:    map[string]int32{},
			columnIndex: map[string]int32{},
			sets:        map[string]*setUse{"RHS": {}, "RANGES": {}, "BOUNDS": {}},
		}
		r.eachLine(r.readHeader, r.readData, "an MPS file has ROWS, COLUMNS and ENDATA")
		r.checkSenseComment()
		return r.assemble()
	})
}

func (r *mpsReader) readData() {
	switch r.section {
	case "ROWS":
		r.readRow()
	case "COLUMNS":
		r.readColumn()
	case "RHS", "RANGES":
		r.readRowValues()
	case "BOUNDS":
		r.readBound()
	default:
		if !r.pending {
			w := r.splitFree()[0]
			r.failAt(w.at, "a header such as ROWS starts at the very beginning of its line", "%q belongs to no section", w.text)
		}
		r.readSetting(r.trimmed(0))
	}
}

func (r *mpsReader) readHeader(header, rest word) {
	switch r.section {
	case "NAME":
		if len(r.rows) > 0 {
			r.failAt(header.at, "if this is data, indent the line", "NAME comes after ROWS")
		}
		r.name = rest.text
	case "OBJSENSE", "OBJNAME":
		r.pending = rest.text == ""
		if !r.pending {
			r.readSetting(rest)
		}
	case "ROWS", "COLUMNS", "RHS", "RANGES", "BOUNDS":
		if len(r.words) > 2 {
			r.failAt(rest.at, "if this is data, indent the line", "unexpected text after the header %s", header.text)
		}
	case "ENDATA":
	case "QUADOBJ", "QMATRIX", "QSECTION", "QCMATRIX", "CSECTION", "SOS", "INDICATORS":
		r.failAt(header.at, notLinearHint,
			"the section %s is no part of a linear program", header.text)
	default:
		r.failAt(header.at, "the sections are NAME, OBJSENSE, OBJNAME, ROWS, COLUMNS, RHS, RANGES, BOUNDS and ENDATA; lines of data are indented",
			"unknown section %q", header.text)
	}
}

// readSetting takes the word of an OBJSENSE or OBJNAME section.
func (r *mpsReader) readSetting(w word) {
	r.pending = false
	if r.section == "OBJNAME" {
		r.objective = w
		return
	}
	switch strings.ToUpper(w.text) {
	case "MIN", "MINIMIZE":
		r.sense = problem.Minimize
	case "MAX", "MAXIMIZE":
		r.sense = problem.Maximize
	default:
		r.failAt(w.at, "write MIN or MAX", "OBJSENSE is followed by %q", w.text)
	}
}

// checkSenseComment warns of PuLP's habit of recording the sense in a comment alone.
func (r *mpsReader) checkSenseComment() {
	at := strings.Index(r.text[:r.line.at], "*SENSE:Max")
	if at >= 0 && r.sense == problem.Minimize && r.opts.Sense == nil {
		r.warn("sense", at, "a comment says to maximize, but the file is minimized; to maximize it, pass --maximize or add the line OBJSENSE MAX above ROWS")
	}
}
