package lpfile

import (
	"os"
	"path/filepath"
	"slices"
	"strings"

	"github.com/shadowlp/shadowlp/internal/base/diag"
)

// Periods divides a program's columns and rows among periods, which count from 1.
type Periods struct {
	Names       []string
	Column, Row []int
}

func stochastic(path string) error {
	return diag.InFile(path, "to solve the core's own data, give the .cor and .tim files in a folder without it",
		"this file makes the model stochastic, and such linear programs cannot be solved")
}

func isStochastic(path string) bool {
	return slices.Contains([]string{".sto", ".stoc", ".stoch"}, formatEnding(path))
}

// stochasticFile is the path of the file of random data that lies beside a core under its name, if there is one.
func stochasticFile(path string) string {
	stem := func(name string) string {
		name = strings.ToLower(name)
		return name[:strings.LastIndex(name, formatEnding(name))]
	}
	folder, name := filepath.Split(path)
	beside, _ := os.ReadDir(filepath.Clean(folder)) // a folder that cannot be listed shows none
	for _, other := range beside {
		if isStochastic(other.Name()) && stem(other.Name()) == stem(name) {
			return folder + other.Name()
		}
	}
	return ""
}

// A timeReader gathers what a time file states.
type timeReader struct {
	*scanner
	core          *core
	explicit      bool
	names         []string
	periodIndex   map[string]int32
	columns, rows roster
}

// A roster gives periods to the columns, or to the rows.
type roster struct {
	kind   string
	names  []string
	index  map[string]int32
	period []int // 0 until it is given
	at     []int // where in the time file it was given
	start  int   // of the latest period, in the implicit form
}

func newRoster(kind string, names []string) roster {
	r := roster{kind: kind, names: names, index: map[string]int32{}, period: make([]int, len(names)), at: make([]int, len(names))}
	for k, name := range names {
		r.index[name] = int32(k)
	}
	return r
}

func (c *core) readTime(path, text string) error {
	r, err := inEitherForm(path, text, func(s *scanner) *timeReader {
		r := &timeReader{
			scanner: s, core: c, periodIndex: map[string]int32{},
			columns: newRoster("column", c.Cols.Names), rows: newRoster("row", c.Rows.Names),
		}
		r.read()
		return r
	})
	if err != nil {
		return err
	}
	c.periods = &Periods{Names: r.names, Column: r.columns.period, Row: r.rows.period}
	c.warnings = append(c.warnings, r.warnings...)
	return nil
}

func (r *timeReader) read() {
	r.eachLine(r.readHeader, r.readData, "a time file has TIME, PERIODS and ENDATA")
	if len(r.names) == 0 {
		r.failAt(r.line.at, "list them under PERIODS", "the file names no period")
	}
	for _, list := range []*roster{&r.columns, &r.rows} {
		r.complete(list)
	}
	r.checkOrder()
}

func (r *timeReader) readHeader(header, rest word) {
	switch r.section {
	case "TIME", "NAME":
		if name := r.core.Name; rest.text != "" && name != "" && firstWord(name) != firstWord(rest.text) {
			r.warn("name", rest.at, "the time file is for %q, but the core is named %q", rest.text, name)
		}
	case "PERIODS":
		if len(r.names) > 0 {
			r.failAt(header.at, "list all the periods in one section", "PERIODS comes twice")
		}
		r.explicit = strings.EqualFold(rest.text, "EXPLICIT")
	case "ROWS", "COLUMNS":
		if !r.explicit {
			r.failAt(header.at, "list the periods first, under PERIODS EXPLICIT", "%s belongs to the explicit form of a time file", header.text)
		}
	case "ENDATA":
	case "STOCH", "INDEP", "BLOCKS", "SCENARIOS":
		diag.Raise(stochastic(r.path))
	default:
		r.failAt(header.at, "the sections are TIME, PERIODS, ROWS, COLUMNS and ENDATA; lines of data are indented", "unknown section %q", header.text)
	}
}

// firstWord passes over the remarks that follow a name on its line.
func firstWord(text string) string {
	first, _, _ := strings.Cut(text, " ")
	return first
}

func (r *timeReader) readData() {
	fields, what, declared := 3, "a column, a row and a period", r.rows.index
	switch {
	case r.section == "ROWS" || r.section == "COLUMNS":
		fields, what, declared = 2, "a name and a period", r.periodIndex
	case r.section != "PERIODS":
		r.failAt(r.trimmed(0).at, "put the header PERIODS above it", "%q belongs to no section", r.trimmed(0).text)
	case r.explicit:
		fields, what = 1, "the name of a period"
	}
	words := r.split(fields, declared)
	switch {
	case len(words) != fields:
		r.malformed(what)
	case r.section == "ROWS":
		r.assign(&r.rows, words[0], words[1])
	case r.section == "COLUMNS":
		r.assign(&r.columns, words[0], words[1])
	default:
		r.addPeriod(words)
	}
}

func (r *timeReader) addPeriod(words []word) {
	name := words[len(words)-1]
	if _, ok := r.periodIndex[name.text]; ok {
		r.failAt(name.at, "give each period a name of its own", "the period %q comes twice", name.text)
	}
	r.names = append(r.names, strings.Clone(name.text))
	r.periodIndex[name.text] = int32(len(r.names))
	if r.explicit {
		return
	}
	r.startPeriod(&r.columns, words[0])
	r.startPeriod(&r.rows, words[1])
}

// find gives a name's position in the core. An N row has none, and gives that of the next row.
func (r *timeReader) find(list *roster, name word) (position int, isFree bool) {
	if k, ok := list.index[name.text]; ok {
		return int(k), false
	}
	k, ok := r.core.freeRows[name.text]
	if !ok || list != &r.rows {
		r.failAt(name.at, "correct the name; in the implicit form, the column comes before the row", "the core has no %s %q", list.kind, name.text)
	}
	return k, true
}

// startPeriod gives the latest period its start, and the one before it all that lies between.
func (r *timeReader) startPeriod(list *roster, name word) {
	period := len(r.names)
	k, isFree := r.find(list, name)
	if isFree && period == 1 {
		k = 0
	}
	switch {
	case k < list.start:
		r.failAt(name.at, "list the periods in the core's order, or use PERIODS EXPLICIT",
			"the %s %q comes before the start of the period %q", list.kind, name.text, r.names[period-2])
	case k > 0 && period == 1:
		r.failAt(name.at, "start the first period at the core's first "+list.kind, "the %s %q lies ahead of the first period", list.kind, list.names[0])
	}
	list.fill(k, period-1)
	if k < len(list.at) {
		list.at[k] = name.at
	}
}

// fill gives a period to everything from the latest start up to a position.
func (list *roster) fill(end, period int) {
	for first := list.start; list.start < end; list.start++ {
		list.period[list.start], list.at[list.start] = period, list.at[first]
	}
}

func (r *timeReader) assign(list *roster, name, period word) {
	k, isFree := r.find(list, name)
	switch t, ok := r.periodIndex[period.text]; {
	case isFree:
	case !ok:
		r.failAt(period.at, "correct the name, or list it under PERIODS", "unknown period %q", period.text)
	case list.period[k] != 0:
		r.failAt(name.at, "keep one of the two", "the %s %q is given a period twice", list.kind, name.text)
	default:
		list.period[k], list.at[k] = int(t), name.at
	}
}

// complete sees that everything has a period, but for the objective's constant, which needs none.
func (r *timeReader) complete(list *roster) {
	if !r.explicit {
		list.fill(len(list.period), len(r.names))
	}
	for k, name := range list.names {
		switch {
		case name == constantColumn:
			list.period[k] = 1
		case name == constantRow:
			list.period[k] = len(r.names)
		case list.period[k] == 0:
			r.failAt(r.line.at, "add it under "+strings.ToUpper(list.kind)+"S", "the %s %q has no period", list.kind, name)
		}
	}
}

// checkOrder refuses a row that uses a column of a later period.
func (r *timeReader) checkOrder() {
	for i, t := range r.rows.period {
		index, _ := r.core.Matrix.Vector(i)
		if k := slices.IndexFunc(index, func(j int32) bool { return r.columns.period[j] > t }); k >= 0 {
			r.failAt(r.rows.at[i], "a row belongs to the period of its latest column, or to a later one",
				"the row %q of the period %q uses the column %q of the later period %q",
				r.rows.names[i], r.names[t-1], r.columns.names[index[k]], r.names[r.columns.period[index[k]]-1])
		}
	}
}
